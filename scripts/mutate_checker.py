"""Mutation testing of exactlmp/checker/: change one operator, constant or statement, and see a test fail.

python -m scripts.mutate_checker [MODULE or MODULE.FUNCTION ...] [--log FILE]

The tests are those in tests/checker/ that take only the `checker` fixture. Each mutant runs in a forked
process with limits on time and memory, so this needs Linux. It fails unless the survivors are exactly
those that surviving_mutants.txt explains; to save time, those are tried on the stored certificates alone.
With a log, a later run repeats only the mutants of changed modules, and the survivors that are not explained.
"""

from __future__ import annotations

import ast
import gc
import inspect
import os
import resource
import signal
import sys
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable, Iterator
from copy import copy
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from time import process_time
from typing import Any, NamedTuple

from tests.checker import variants

EXPLAINED = Path(__file__).with_name("surviving_mutants.txt")
SPARE_MEMORY = 1 << 30
QUICK_SECONDS = 0.5
# A child exits with this plus the position of the test that it fails.
FIRST_TEST = 2
OPERATORS: dict[type, list[type]] = {
    ast.Lt: [ast.LtE, ast.GtE],
    ast.LtE: [ast.Lt, ast.Gt],
    ast.Gt: [ast.GtE, ast.LtE],
    ast.GtE: [ast.Gt, ast.Lt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.FloorDiv],
    ast.FloorDiv: [ast.Mult],
    ast.Mod: [ast.FloorDiv],
    ast.Pow: [ast.Mult],
    ast.LShift: [ast.RShift],
    ast.RShift: [ast.LShift],
    ast.BitAnd: [ast.BitOr],
    ast.BitOr: [ast.BitAnd],
    ast.BitXor: [ast.BitOr],
}
PAIRS = {"min": "max", "any": "all", "floor": "ceil", "gcd": "lcm"}
OPPOSITES = PAIRS | {second: first for first, second in PAIRS.items()}

# The name of a file, and of a function in it.
Function = tuple[str, str]


class Test(NamedTuple):
    run: Callable[[Any], None]
    seconds: float
    called: set[Function]
    # For each call of `verify`: the functions that this called, and its statement or (reason,).
    verdicts: list[tuple[set[Function], Any]]


class Mutant(NamedTuple):
    name: str
    module: str
    tree: ast.Module
    key: str


def altered(node: Any, **changes: Any) -> Any:
    other = copy(node)
    vars(other).update(changes)
    return other


def replacements(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.Compare(_, ops):
            for k, op in enumerate(ops):
                yield from (
                    altered(node, ops=[*ops[:k], new(), *ops[k + 1 :]]) for new in OPERATORS[type(op)]
                )
        case ast.BinOp(op=op) | ast.AugAssign(op=op):
            yield from (altered(node, op=new()) for new in OPERATORS.get(type(op), []))
        case ast.BoolOp(_, values):
            for k in range(len(values)):
                rest = values[:k] + values[k + 1 :]
                yield altered(node, values=rest) if rest[1:] else rest[0]
        case ast.UnaryOp(_, operand):
            yield operand
        case ast.IfExp(_, body, otherwise):
            yield from (body, otherwise)
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value + 1)
        case ast.Call(ast.Name(name)) if name in OPPOSITES:
            yield altered(node, func=ast.Name(OPPOSITES[name], ast.Load()))
    if isinstance(node, ast.Raise | ast.AugAssign | ast.Break | ast.Continue | ast.Delete) or (
        isinstance(node, ast.Expr) and not isinstance(node.value, ast.Constant)
    ):
        yield ast.Pass()


def mutations(node: ast.AST, scope: str) -> Iterator[tuple[str, Any]]:
    """Each (description, copy of the node with one change somewhere inside)."""
    scope = node.name if isinstance(node, ast.FunctionDef) else scope
    for field, value in ast.iter_fields(node):
        for k, child in enumerate(value if isinstance(value, list) else [value]):
            if not isinstance(child, ast.AST) or field in ("annotation", "returns"):
                continue
            for name, new in [*((None, new) for new in replacements(child)), *mutations(child, scope)]:
                whole = altered(
                    node, **{field: [*value[:k], new, *value[k + 1 :]] if isinstance(value, list) else new}
                )
                if name is None:
                    # A constant alone would not say where it is.
                    shown = (node, whole) if isinstance(child, ast.Constant) else (child, new)
                    before, after = (ast.unparse(part).partition("\n")[0] for part in shown)
                    name = f"{scope}: {before}  =>  {after}"
                yield name, whole


def mutants(module: str) -> Iterator[Mutant]:
    whole = ast.parse(variants.SOURCES[module])
    version = sha256(ast.dump(whole).encode()).hexdigest()[:12]
    for number, (name, tree) in enumerate(mutations(whole, "top")):
        yield Mutant(f"{module}.{name}", module, tree, f"{version} {number}")


def traced(run: Callable[[Any], None]) -> Test:
    """Run a test on a fresh copy of the checker, whose empty caches hide no call."""
    checker = variants.load("reading", ast.parse(variants.SOURCES["reading"]))
    verify, codes, called, verdicts = checker.verify, set(), set(), []

    def recording(*arguments: Any) -> str:
        called.update(codes)
        codes.clear()
        said = None
        try:
            said = verify(*arguments)
            return said
        except checker.Rejected as rejection:
            said = rejection.args
            raise
        finally:
            verdicts.append((set(codes), said))

    checker.verify, started = recording, process_time()
    sys.settrace(lambda frame, *_: codes.add((frame.f_code.co_filename, frame.f_code.co_name)))
    try:
        run(checker)
    finally:
        sys.settrace(None)
    return Test(run, process_time() - started, called | codes, verdicts)


def all_tests() -> list[Test]:
    """Quickest first, after the two that kill the most. They must pass on the checker as it is."""
    tests = []
    for path in Path(variants.__file__).parent.glob("test_*.py"):
        for name, test in vars(import_module(f"tests.checker.{path.stem}")).items():
            if name.startswith("test_") and list(inspect.signature(test).parameters) == ["checker"]:
                tests.append(traced(test))
    first = ("test_each_proves_its_pinned_statement", "test_each_is_rejected_for_its_reason")
    return sorted(tests, key=lambda test: (test.run.__name__ not in first, test.seconds))


def run_where_it_matters(test: Test, checker: Any, function: Function) -> None:
    """Tests are seeded, so a verdict that the mutated function had no part in need not be found again."""
    verify, verdicts = checker.verify, iter(test.verdicts)

    def recalling(*arguments: Any) -> str:
        called, said = next(verdicts, ((), None))
        if said is None or function in called:
            return verify(*arguments)
        if isinstance(said, tuple):
            raise checker.Rejected(*said)
        return said

    if function[1] == "top":
        test.run(checker)
    elif function in test.called:
        checker.verify = recalling
        test.run(checker)
        checker.verify = verify


def fate(mutant: Mutant, tests: list[Test]) -> str:
    if child := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        # The next mutant is near this one, so this test may well stop it too.
        if status >= FIRST_TEST and tests[status - FIRST_TEST].seconds < QUICK_SECONDS:
            tests.insert(0, tests.pop(status - FIRST_TEST))
        return {0: "survived", -signal.SIGPROF: "timed out"}.get(status, "failed a test")
    status, function = 1, (f"{mutant.module}.py", mutant.name.partition(":")[0].partition(".")[2])
    try:
        used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + SPARE_MEMORY,) * 2)
        signal.setitimer(signal.ITIMER_PROF, 2)
        checker = variants.load(mutant.module, mutant.tree)
        for status, test in enumerate(tests, FIRST_TEST):  # noqa: B007
            signal.setitimer(signal.ITIMER_PROF, 0.5 + 2 * test.seconds)
            run_where_it_matters(test, checker, function)
        status = 0
    finally:
        os._exit(status)


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("modules", nargs="*")
    parser.add_argument("--log", type=Path, help="keeps the results, one line for each mutant")
    arguments = parser.parse_args()
    # __main__ runs only as a process, which test_examples.py starts.
    names = arguments.modules or [module for module in variants.SOURCES if module != "__main__"]
    lines = EXPLAINED.read_text("utf-8").splitlines()
    prefixes = tuple(name + (":" if "." in name else ".") for name in names)
    explained = Counter(line for line in lines if line.startswith(prefixes))
    logged = arguments.log.read_text().splitlines() if arguments.log and arguments.log.exists() else []
    known = dict(line.split("\t")[:2] for line in logged)
    tests, fates, survivors = all_tests(), Counter[str](), Counter[str]()
    stored = tests[:2]
    gc.freeze()
    for module in dict.fromkeys(name.partition(".")[0] for name in names):
        chosen = [mutant for mutant in mutants(module) if mutant.name.startswith(prefixes)]
        namesakes = Counter(mutant.name for mutant in chosen)
        for mutant in chosen:
            outcome, is_explained = known.get(mutant.key), survivors[mutant.name] < explained[mutant.name]
            if outcome is None or (outcome == "survived" and not is_explained):
                outcome = fate(mutant, stored if explained[mutant.name] >= namesakes[mutant.name] else tests)
                if arguments.log:
                    with arguments.log.open("a") as log:
                        print(mutant.key, outcome, mutant.name, sep="\t", file=log)
            fates[outcome] += 1
            if outcome == "survived":
                survivors[mutant.name] += 1
                if survivors[mutant.name] > explained[mutant.name]:
                    print(f"unexplained: {mutant.name}", flush=True)
    for name in explained - survivors:
        print(f"explained, but does not survive: {name}")
    print(f"{fates.total():,} mutants: {dict(fates)}; {(survivors - explained).total()} unexplained")
    return int(survivors != explained)


if __name__ == "__main__":
    sys.exit(main())
