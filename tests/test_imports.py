"""Imports point one way, as docs/architecture.md says."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "sitlsp"
# From the bottom up. A part imports only from the layers below its own.
LAYERS = [
    "model folders",
    "failures files generator linear",
    "child editor search",
    "bound timetable",
    "methods",
    "analysis bundled",
    "planner",
    "scenarios",
    "charts workspace",
    "report studies",
    "ui",
    "cli",
    "__init__ __main__",
]
LAYER_OF = {part: number for number, layer in enumerate(LAYERS) for part in layer.split()}
USERS_OF = {
    "streamlit": {"ui", "cli"},
    "numba": {"search"},
    "highspy": {"linear", "bound", "timetable", "methods"},
}


def imports_of(path):
    """Also those inside functions."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


IMPORTS = [
    (path.relative_to(PACKAGE).parts[0].removesuffix(".py"), imported, path.relative_to(PACKAGE).as_posix())
    for path in PACKAGE.rglob("*.py")
    for imported in imports_of(path)
]


def test_every_part_has_a_layer():
    assert {part for part, _, _ in IMPORTS} == LAYER_OF.keys()


def test_no_import_runs_upward_or_sideways():
    wrong = [
        f"{path} imports {'.'.join(imported)}"
        for part, imported, path in IMPORTS
        if imported[0] == "sitlsp" and imported[1] != part and LAYER_OF[imported[1]] >= LAYER_OF[part]
    ]
    assert wrong == []


def test_inside_files_imports_run_from_tables_to_cells_to_containers():
    order = ["limits", "remarks", "containers", "cells", "tables"]
    wrong = [
        f"{path} imports {'.'.join(imported)}"
        for part, imported, path in IMPORTS
        if part == "files" and (own := path.split("/")[1]) in order and imported[:2] == ["sitlsp", "files"]
        if imported[2] not in order[: order.index(own) + 1]
    ]
    assert wrong == []


@pytest.mark.parametrize("library", USERS_OF)
def test_a_heavy_library_stays_in_its_parts(library):
    assert {part for part, imported, _ in IMPORTS if imported[0] == library} <= USERS_OF[library]


def test_importing_sitlsp_loads_no_heavy_library():
    script = "import sys, sitlsp; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=PACKAGE.parent, text=True).split()
    assert not USERS_OF.keys() & loaded
