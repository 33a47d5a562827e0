"""Layouts that are recognised only to be refused by name: they round their values, or name no variables."""

from __future__ import annotations

import re

from ...errors import ModelError
from .entries import Lines

WHAT_IS_READ = (
    "audit reads the .sol files of Gurobi, SCIP, HiGHS, CPLEX and CBC, a CSV table, "
    "or a name and a value on each line"
)
_OPENING_LINES = 40
_LAYOUTS = {
    "glpsol's printed report": r"^Problem:.*\nRows: ",
    "glpsol's raw solution": r"\Ac Problem:|^s (?:bas|ipt|mip) [0-9]+ [0-9]+ [a-z] ",
    "glpsol's sensitivity report": r"\AGLPK .*SENSITIVITY ANALYSIS",
    "HiGHS's pretty style": r"\AColumns\nIndex ",
    "HiGHS's old raw style": r"\A[0-9]+ [0-9]+ +: Number of columns and rows",
    "Gurobi's attribute file": r"^GRB_ATTR_FILE_VERSION ",
    "lp_solve's printed report": r"^Actual values of the variables",
    "MOSEK's report": r"^PROBLEM STATUS +:",
    "Xpress's printed report": r"\AProblem Statistics$",
    "Xpress's .slx file": r"^NAME\b.*\nC +\S+ +\S+$",
    "Xpress's .asc file": r'\A1,"[^"]*","[NLGER]","(?:BS|LL|UL|EQ|SB|\*\*)",',
    "CBC's solution for GLPK": r"\A[0-9]+ [0-9]+\n[0-9] [0-9] [-0-9.e+]+\n[0-9] [-0-9.e+]+ [-0-9.e+]+$",
    "an MPS basis": r"^NAME\b.*\n(?:XU|XL|UL|LL|BS) +\S",
    "AMPL's .sol file": r"^Options\n[0-9]\n",
    "Pyomo's results in YAML": r"^Problem: *\n- ",
    "docplex's printed solution": r"\Asolution for: ",
    "a solver's log": r"^(?:Gurobi Optimizer|Running HiGHS|SCIP version|GLPSOL\b|Welcome to (?:IBM|the CBC))",
    "a model (which comes first, before the solution)": (
        r"^(?i:m(?:ax|in)(?:imi[sz]e|imum)?)$|^ROWS\n[NLGE] |^p vlp m"
    ),
    "JSON": r'\A(?:\{\s*(?:"[^"]*"\s*:|\})|\[\s*(?:[{\["]|[-0-9.eE+\s]+[,\]]\s*[-0-9]))',
    "XML or HTML that is not CPLEX's solution": r"\A<[?!a-zA-Z].*>",
}


def refuse_known_layout(lines: Lines) -> None:
    opening = "\n".join(line[:200] for _, line in lines[:_OPENING_LINES])
    for layout, pattern in _LAYOUTS.items():
        if re.search(pattern, opening, re.MULTILINE):
            raise ModelError(f"this is {layout}, a layout that is not read; {WHAT_IS_READ}")
