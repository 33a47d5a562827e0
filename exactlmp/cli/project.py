"""exactlmp project."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import Any

from ..api import project
from ..exporting import save_for_cdd
from ..model import Model
from ..results import Projection
from . import running

SUMMARY = "project the feasible set onto the objectives or onto some variables: vertices, facets, equations"
EXAMPLE = "exactlmp project --ine shipping.ine examples/shipping.lmp"


def add_arguments(parser: ArgumentParser) -> None:
    running.add_arguments(parser, "hull", None)
    parser.add_argument("--onto", metavar="X,Y,...", help="these variables, in place of the objectives")
    parser.add_argument("--ine", metavar="PATH", help="write the equations and facets in cdd's format")
    parser.add_argument("--ext", metavar="PATH", help="write the vertices and directions in cdd's format")


def run(arguments: Namespace) -> int:
    def job(model: Model, **options: Any) -> Projection:
        return project(model, onto=arguments.onto, **options)

    def save(result: Projection, _: Model) -> Projection:
        return save_for_cdd(result, arguments.ine, arguments.ext)

    paths = [path for path in (arguments.ine, arguments.ext) if path is not None]
    export = running.Export(paths, save) if paths else None
    return running.run(arguments, job, kind=Projection, export=export)
