"""The pages' cells, as published or with other givens."""

import ast
import io
import os
import pickle
import subprocess
import sys
from contextlib import redirect_stdout, suppress
from functools import cache
from pathlib import Path

import numpy as np
from given_ranges import ranges, with_its_check
from make_pdf import ROOT, page_names
from myst_nb.core.read import read_myst_markdown_notebook
from problem_sets import teachers_copy

from leo.companion.givens import OneOf, Refused

HERE = Path(__file__).parent


def text_of(name):
    text = (ROOT / f"book/{name}.md").read_text("utf-8")
    return teachers_copy(text) if name.startswith("problems/") else with_its_check(text)


NOTEBOOKS = [name for name in page_names() if "kernelspec:" in text_of(name)]
# These only report: on the paper's claims, on the build or on stored measurements.
WITHOUT_AN_EXAMPLE = [
    "conclusions",
    "notation",
    "numerical-method",
    "real-orbits",
    "recipes",
    "reproducibility",
    "teachers",
]
WITH_GIVENS = [name for name in NOTEBOOKS if name not in WITHOUT_AN_EXAMPLE]


@cache
def code_cells(name):
    cells = read_myst_markdown_notebook(text_of(name)).cells
    return [cell for cell in cells if cell.cell_type == "code"]


def tags(cell):
    return set(cell.metadata.get("tags", []))


def drawn_value(given, rng):
    """Often an end of the range, and otherwise three digits from anywhere in it."""
    if isinstance(given, OneOf):
        return str(rng.choice(given.names or [given.published]))
    _, low, high, whole = given
    if rng.random() < 0.25:
        return low if rng.random() < 0.5 else high
    if 0 < 10 * low < high:
        value = np.exp(rng.uniform(np.log(low), np.log(high)))
    else:
        value = rng.uniform(low, high)
    value = min(max(float(f"{value:.3g}"), low), high)
    return round(value) if whole else value


def opening(name, change):
    """Run the givens and their check, which raises `Refused` if it must."""
    cells = [x for x in code_cells(name) if {"givens", "rules"} & tags(x)]
    code = "\n".join([edited(cells[0].source, change), *(x.source for x in cells[1:])])
    with redirect_stdout(io.StringIO()) as printed:
        exec(code, {})
    return printed.getvalue()


def drawn_change(name, seed):
    """Lines for some of the page's givens, at random, that its rules allow."""
    rng, allowed = np.random.default_rng([seed, *name.encode()]), ranges(text_of(name))
    for _ in range(2000):
        moved = [each for each in allowed if rng.random() < 0.6]
        values = {each: drawn_value(allowed[each], rng) for each in moved}
        change = "\n".join(f"{each} = {value!r}" for each, value in values.items())
        with suppress(Refused):
            opening(name, change)
            if any(value != allowed[each].published for each, value in values.items()):
                return change
    raise AssertionError(f"the rules of {name} allow almost nothing")


def edited(givens, change):
    """The cell of givens, with the change's lines in place of its own."""
    lines = {ast.unparse(line.targets[0]): line for line in ast.parse(change).body}
    tree = ast.parse(givens)
    for k, line in enumerate(tree.body):
        if isinstance(line, ast.Assign):
            tree.body[k] = lines.pop(ast.unparse(line.targets[0]), line)
    assert not lines, f"the givens have no {list(lines)}"
    return ast.unparse(tree)


def run_all(name, folder, change="", again=False, as_build=False):
    """What each cell shows. With `again`, each must then show it again when alone."""
    cells = [
        edited(cell.source, change)
        if change and "givens" in tags(cell)
        else cell.source
        for cell in code_cells(name)
    ]
    (folder / "cells.pickle").write_bytes(pickle.dumps((cells, again)))
    environment = os.environ | {"LEO_PROGRESS": "0", "LEO_BUILD": "1" * as_build}
    done = subprocess.run(
        [sys.executable, HERE / "running.py"],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return pickle.loads((folder / "shown.pickle").read_bytes())
