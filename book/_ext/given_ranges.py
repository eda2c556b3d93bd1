"""Read the ranges from a page's cell of givens, and check them in the cell after it."""

import ast
import re

from sphinx.application import Sphinx

from leo.companion.givens import OneOf, Range

GIVENS = re.compile(r"^:tags: \[givens.*\n\n((?s:.*?))^```\n", re.M)
STATED = re.compile(r'^(\w+) = ([-\d_.e]+|".*?")  #(.*may be (.*))$', re.M)
RULES = "\n```{code-cell} ipython3\n:tags: [rules, remove-input]\n\n"
IMPORT = "from leo.companion import givens\n\n"


def ranges(page: str) -> dict[str, Range | OneOf]:
    """Each given whose comment ends with `may be 1 to 9`, or with names in quotes."""
    cell, found = GIVENS.search(page), dict[str, Range | OneOf]()
    for name, value, comment, allowed in STATED.findall(cell[1] if cell else ""):
        published = ast.literal_eval(value)
        if isinstance(published, str):
            found[name] = OneOf(published, tuple(re.findall('"(.*?)"', allowed)))
        else:
            low, high = map(ast.literal_eval, allowed.split(", ")[0].split(" to "))
            whole = "whole number" in comment or allowed.endswith(", whole")
            found[name] = Range(published, low, high, whole)
    return found


def with_its_check(page: str) -> str:
    """The check opens the page's cell of rules, or a new cell if it has none."""
    cell = GIVENS.search(page)
    if not cell:
        return page
    lines = [f"    {name}=givens.{each!r},\n" for name, each in ranges(page).items()]
    code = "# This checks the givens against their ranges, and against each other.\n"
    code += f"{IMPORT}givens.check(\n    globals(),\n{''.join(lines)})\n"
    rest = page[cell.end() :]
    if rest.startswith(RULES):
        rest = rest.removeprefix(RULES).replace(IMPORT, "", 1)
    else:
        rest = f"```\n{rest}"
    return f"{page[: cell.end()]}{RULES}{code}{rest}"


def add_check(app: Sphinx, name: str, source: list[str]) -> None:
    if not name.startswith(
        "book/problems/"
    ):  # their ranges are for the teacher's build
        source[0] = with_its_check(source[0])


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_check)
