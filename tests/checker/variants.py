"""Private copies of the checker with its source edited, and the conditions that its source states."""

import ast
import re
import sys
from functools import cache
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parents[2] / "exactlmp" / "checker"
SOURCES = {path.stem: path.read_text("utf-8") for path in sorted(FOLDER.glob("*.py"))}
PACKAGE = "edited_checker"


@cache
def compiled(name):
    return compile(SOURCES[name], f"{name}.py", "exec")


def load(name, tree):
    """The checker, with this syntax tree in place of one module."""
    edited = compile(ast.fix_missing_locations(tree), f"{name}.py", "exec")

    class Importer:
        def find_spec(self, fullname, path, target=None):
            if fullname.partition(".")[0] == PACKAGE:
                return spec_from_loader(fullname, self, is_package=fullname == PACKAGE)
            return None

        def create_module(self, spec):
            return None

        def exec_module(self, module):
            part = module.__name__.partition(".")[2] or "__init__"
            exec(edited if part == name else compiled(part), vars(module))

    importer = Importer()
    sys.meta_path.insert(0, importer)
    try:
        package = sys.modules[PACKAGE] = module_from_spec(importer.find_spec(PACKAGE, None))
        importer.exec_module(package)
        return package
    finally:
        sys.meta_path.remove(importer)
        for loaded in [key for key in sys.modules if key.partition(".")[0] == PACKAGE]:
            del sys.modules[loaded]


class Condition(NamedTuple):
    module: str
    line: int
    reason: str  # a regular expression

    def gives(self, why):
        return re.fullmatch(self.reason, why) is not None


def _reason(node):
    """The message of `require(..., message)` or `raise Rejected(message)`; re-raising is no condition."""
    match node:
        case ast.Expr(ast.Call(ast.Name("require"), [_, message])):
            return message
        case ast.Raise(ast.Call(ast.Name("Rejected"), [ast.Constant() | ast.JoinedStr() as message]), None):
            return message
    return None


@cache
def conditions():
    found = []
    for name, source in SOURCES.items():
        for node in ast.walk(ast.parse(source)):
            if message := _reason(node):
                parts = getattr(message, "values", [message])
                pattern = "".join(re.escape(p.value) if isinstance(p, ast.Constant) else ".+" for p in parts)
                found.append(Condition(name, node.lineno, pattern))
    return found


def without(condition):
    class Remover(ast.NodeTransformer):
        def visit(self, node):
            return ast.Pass() if _reason(node) and node.lineno == condition.line else super().visit(node)

    return load(condition.module, Remover().visit(ast.parse(SOURCES[condition.module])))
