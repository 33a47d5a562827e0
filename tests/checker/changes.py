"""Changes to a certificate, as a forger or a faulty writer might make them."""

import re
from fractions import Fraction

WRONG_TYPES = [None, True, 0.5, "", "x", [], {}, [[]], 0]
WORDS = [
    ["min", "max"],
    ["generators", "dual"],
    ["product", "frontier", "select", "projection"],
    ["optimal", "bounded", "feasible", "limit", "unbounded", "infeasible", "complete", "approximate"],
    ["split", "narrow", "flip", "empty", "zero", "corner", "linear", "mean", "fan", "tree", "replay"],
    ["branches", "continuous", "corner", "tree"],
]
_NUMBER = re.compile(r"-?[0-9]+(/[1-9][0-9]*)?")


def places(value, path=()):
    """Each (path, value) in a JSON value."""
    yield path, value
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


def replaced(value, path, new):
    """A copy that shares all but the path."""
    if not path:
        return new
    copy = value.copy()
    copy[path[0]] = replaced(value[path[0]], path[1:], new) if path[1:] else new
    return copy


def _numbers(path, value):
    old = Fraction(value)
    found = [old + 1, old - 1, -old, Fraction(0), 2 * old]
    if isinstance(value, str):
        # Brute force raises values to an exponent's denominator, so that stays small.
        hair = Fraction(1, 2 if "exponent" in path else 10**30)
        return [None, *map(str, [*found, old / 2, old + hair, old - hair])]
    return [*map(int, found), value // 2]


def _lists(value, random):
    k, other = random.randrange(len(value)), random.randrange(len(value))
    swapped = list(value)
    swapped[k], swapped[other] = value[other], value[k]
    return [
        value[:k] + value[k + 1 :],
        [*value[: k + 1], *value[k:]],
        swapped,
        replaced(value, (k,), value[other]),
        [],
    ]


def _column_steps(step, random):
    """One word of the step changed, or another step in its place."""
    words = step.replace(",", " ,").replace(";", " ;").split(" ")
    k = random.randrange(len(words))
    if _NUMBER.fullmatch(words[k]):
        others = [other for other in _numbers((), words[k]) if other]
    else:
        others = {"<=": [">="], ">=": ["<="]}.get(
            words[k], ["split", "tight", "expand", "crossed", "node", "close"]
        )
    edited = [[*words[:k], other, *words[k + 1 :]] for other in others] + [words[:k] + words[k + 2 :]]
    simple = ["close 0", "close 1", "node 0", "star 0 1 0", f"crossed {random.randrange(8)}"]
    return [" ".join(other).replace(" ,", ",").replace(" ;", ";") for other in edited] + [
        random.choice(simple)
    ]


def _alternatives(path, value, everything, random):
    if value is None:
        return ["0", "1", "-1", "5"]
    if isinstance(value, int) or (isinstance(value, str) and _NUMBER.fullmatch(value)):
        return _numbers(path, value)
    if isinstance(value, str) and path[-2:-1] == ("steps",):
        if (*path[:-2], "columns") in (place for place, _ in everything):
            return _column_steps(value, random)
        word, *numbers = value.split(" ")
        k = random.randrange(len(numbers)) if numbers else 0
        others = [[*numbers[:k], str(n), *numbers[k + 1 :]] for n in (0, 1, 2, random.randrange(2000))]
        return [" ".join([word, *other]) for other in [*others, numbers[:-2]]] + ["secant 0", "cell 0"]
    if isinstance(value, str):
        return next((words for words in WORDS if value in words), ["other"])
    if isinstance(value, list) and value:
        return _lists(value, random)
    if isinstance(value, dict) and "rule" in value:
        nodes = [other for _, other in everything if isinstance(other, dict) and "rule" in other]
        return [
            *nodes,
            {"rule": "corner"},
            {"rule": "zero"},
            *({"rule": r, "cut": None} for r in ("empty", "mean")),
        ]
    if isinstance(value, dict) and value:
        alike = [other for _, other in everything if isinstance(other, dict) and other.keys() == value.keys()]
        left_out = random.choice(list(value))
        return [random.choice(alike), random.choice(alike), {k: value[k] for k in value if k != left_out}]
    return WRONG_TYPES


def _changed_once(certificate, random):
    part = random.choice(["model", "claim", "proof", "proof"])
    everything = [entry for entry in places(certificate[part], (part,)) if entry[0][-1] != "name"]
    path, value = random.choice(everything)
    options = WRONG_TYPES if random.random() < 0.08 else _alternatives(path, value, everything, random)
    return replaced(certificate, path, random.choice(options))


def _recounted(certificate):
    """The counts and the order that a forger would adjust after dropping or repeating something."""
    try:
        claim, proof = dict(certificate["claim"]), dict(certificate["proof"])
        for key, listed in (("vertices", "points"), ("points", "points"), ("facets", "cuts")):
            if key in claim:
                claim[key] = len(proof[listed])
        if "order" in proof.get("cover", ()):
            proof["cover"] = proof["cover"] | {
                "order": list(range(len(proof["points"]) + len(proof["rays"])))
            }
    except (KeyError, TypeError, ValueError):
        return certificate
    return certificate | {"claim": claim, "proof": proof}


def loosened(certificate, random):
    """The same proof, for a model with more points: a bound is wider, or a variable is continuous."""
    about = certificate["model"]
    whole = about.get("integers", ())
    options = [(("integers",), [j for j in whole if j != gone]) for gone in whole]
    for path, end in places(about):
        if path[-1:] in (("lower",), ("upper",)) and end is not None:
            by = random.choice([1, 1, 2, Fraction(1, 2)])
            options.append((path, str(Fraction(end) + (by if path[-1] == "upper" else -by))))
    path, value = random.choice(options or [(("snapped",), [])])
    return replaced(certificate, ("model", *path), value)


def overclaimed(certificate, random):
    """The same proof, for a stronger bound on a product. The levels of nested trees move with it."""
    claim, about = certificate["claim"], certificate["model"]
    end, sign = ("lower", 1) if about["objectives"][0]["sense"] == "min" else ("upper", -1)
    if claim["problem"] != "product" or claim.get(end) is None:
        return certificate
    by = random.choice([Fraction(1, 10**30), Fraction(1, 10**6), Fraction(1, 10), 1])
    stated = {"status": "limit", "lower": None, "upper": None, end: str(Fraction(claim[end]) + sign * by)}
    proof = {key: part for key, part in certificate["proof"].items() if key != "duals"} | {"point": None}
    for path, level in places(proof):
        if path[-1:] == ("level",) and level is not None:
            proof = replaced(proof, path, str(Fraction(level) + by))
    return certificate | {"claim": claim | stated, "proof": proof}


def changed(certificate, random):
    """The certificate after one to three changes; never the same as before."""
    result = certificate
    while result == certificate:
        for _ in range(random.choice([1, 1, 1, 2, 2, 3])):
            result = _changed_once(result, random)
        result = _recounted(result) if random.random() < 0.5 else result
    return result
