"""Which tool wrote a file, as far as its opening lines tell."""

from __future__ import annotations

import re
from enum import Enum

_HEAD = 2000


class Writer(Enum):
    GUROBI = "Gurobi"
    SCIP = "SCIP"
    HIGHS = "HiGHS"
    CPLEX = "CPLEX"
    GLPK = "GLPK"
    PYOMO = "Pyomo"
    PULP = "PuLP"
    LINOPY = "linopy"

    @property
    def is_certain(self) -> bool:
        """PuLP and linopy are known only by their layout, which a person may type as well."""
        return self not in (Writer.PULP, Writer.LINOPY)


_COMMENT = r"^[^\S\n]{0,80}\\.{0,40}"
_LP_SIGNATURES = {
    Writer.GUROBI: _COMMENT + r"LP\sformat\s-\s",
    Writer.PYOMO: _COMMENT + r"Source\sPyomo",
    Writer.SCIP: _COMMENT + r"SCIP\sSTATISTICS",
    Writer.HIGHS: _COMMENT + r"written\sby\sHiGHS",
    Writer.CPLEX: _COMMENT + r"(DOcplex|ENCODING=|Problem\sname:)",
    Writer.GLPK: r"\A\s*\\\*\sProblem:\s.*\s\*\\",
    Writer.PULP: r"\A\s*\\\*\s\S*\s\*\\\s*(\\.*\s*)*+M(in|ax)imize\s*\n\s*\S+:",
    Writer.LINOPY: r"\A(min|max) *\n *\nobj: *\n *\n",
}
_MPS_SIGNATURES = {
    Writer.SCIP: r"\A\s*\*\sSCIP\sSTATISTICS",
    Writer.GLPK: r"\A\s*\*\sProblem:.*\s+\*\sClass:",
    Writer.PYOMO: r"\A\s*\*\sSource:\s+Pyomo",
}


def lp_writer(text: str) -> Writer | None:
    return _first_match(_LP_SIGNATURES, text)


def mps_writer(text: str) -> Writer | None:
    return _first_match(_MPS_SIGNATURES, text)


def _first_match(signatures: dict[Writer, str], text: str) -> Writer | None:
    head = text[:_HEAD]
    return next((writer for writer, pattern in signatures.items() if re.search(pattern, head, re.M)), None)
