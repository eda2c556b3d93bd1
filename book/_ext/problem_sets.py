"""Make a problem set's two copies from its one source.

The site gets the student's copy. With LEO_SOLUTIONS set, the build makes the teacher's.
"""

import io
import re
from contextlib import redirect_stdout
from typing import Any

import matplotlib
from bundle import FOR_TEACHERS, NOTEBOOKS
from given_ranges import ranges
from myst_nb.core.read import read_myst_markdown_notebook
from plain_markdown import EVAL
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from leo.companion.tables import in_book_style

SOLUTION = re.compile(r"^% solution\n(.*?)^% end of solution\n", re.S | re.M)
ANSWER_CELL = re.compile(r"^```.*\n:tags: \[answer\]\n(?s:.*?)^```\n", re.M)
STUDENTS_ONLY = re.compile(r"^% students only\n.*?^% end.*?\n", re.S | re.M)
IMPORT = "from leo.companion.answers import Checker"
CHECKER = "check = Checker()"
HOW_TO_WORK = """% site only
*Type each answer into its box, and the page tells you whether it is right. For the
problems that need Python, take this page's notebook from the download button.*
% end of site only

*Give four significant digits, unless the problem says otherwise.*"""
FOR_TEACHERS_ONLY = """:::{admonition} Teacher's copy
:class: warning

This has the worked solutions. Do not hand it out.
:::"""

TEACHERS_ZIP = f"""<p>Take <a href="../../{NOTEBOOKS}" download>all the sets with their
solutions, as notebooks in one zip</a>.</p>"""


def is_problem_set(page: str, text: str) -> bool:
    return page.startswith("book/problems/") and text.startswith("---")


def run(text: str, name: str) -> dict[str, Any]:
    """Run a copy's code, without a kernel. Returns its variables."""
    # Not through the environment, or later pages' kernels would draw no figures.
    matplotlib.use("agg")
    variables: dict[str, Any] = {"__name__": "__main__"}
    with redirect_stdout(io.StringIO()):
        for cell in read_myst_markdown_notebook(text).cells:
            if cell.cell_type == "code":
                exec(compile(cell.source, name, "exec"), variables)
    return variables


def advice(text: str) -> list[str]:
    faults = {name: x.fault(x.published) for name, x in ranges(text).items()}
    return [f"{name} {fault}." for name, fault in faults.items() if fault]


def solved(text: str, name: str) -> dict[str, Any]:
    """Run the solutions. If they fail, tell the teacher what to change."""
    try:
        return run(teachers_copy(text), name)
    except Exception as error:
        cure = " ".join(advice(text)) or (
            "Each given must be a plain number in its range, whole where its comment "
            "says so, and those marked as fixed must stay. If they are, undo your "
            "changes one at a time."
        )
        raise ExtensionError(
            f"{name}.md: its solutions fail with these givens: {error}\n{cure}"
        ) from None


def marked_for_teachers(text: str) -> str:
    text = STUDENTS_ONLY.sub(f"{TEACHERS_ZIP}\n", text)
    title = rf"# \1 (solutions)\n\n{FOR_TEACHERS_ONLY}"
    return re.sub(r"^# (.*)$", title, text, count=1, flags=re.M)


def teachers_copy(text: str) -> str:
    text = SOLUTION.sub(r"**Solution.**\n\1", ANSWER_CELL.sub("", text))
    # The chapters are not in this copy, so nothing can link to them.
    return re.sub(r"\[([^]]+)\]\((?:\.\./|#)[^)]+\)", r"\1", text)


def without_solutions(text: str, name: str, instead: str = "") -> str:
    # A mistyped mark would publish a solution.
    marks = re.findall(r"^\s*%.*", text, re.M)
    pairs = ["% solution", "% end of solution"] * len(SOLUTION.findall(text))
    text = SOLUTION.sub(instead, text)
    if [mark.strip() for mark in marks] != pairs or "check.expect" in text:
        raise ExtensionError(
            f"{name}: put each solution between '% solution' and '% end of solution'"
        )
    return text


def students_copy(text: str, name: str) -> str:
    shown = without_solutions(text, name, instead="\n% your working\n")
    variables = solved(text, name)
    check = variables["check"]
    # The student's copy is not run, so its text takes its numbers from this run.
    shown = EVAL.sub(lambda code: in_book_style(eval(code[1], variables)), shown)
    asked = re.findall(r'\bcheck\(\s*"([^"]+)"', shown)
    if asked != check.labels:
        raise ExtensionError(f"{name} asks for {asked}, but solves {check.labels}")
    shown = shown.replace(CHECKER, f'check = Checker("""\n{check.key}\n""")')
    shown = shown.replace(IMPORT, f"# Run this cell too: it makes `check`.\n{IMPORT}")
    shown = shown.replace("\n## ", f"\n{HOW_TO_WORK}\n\n## ", 1)
    # Its cells are blanks to fill in, so there is nothing to run.
    return shown.replace("---\n", '---\nmystnb: {execution_mode: "off"}\n', 1)


def choose_copy(app: Sphinx, page: str, source: list[str]) -> None:
    (text,) = source
    if FOR_TEACHERS and page.startswith("book/problems/"):
        if advice(text):  # a kernel's error would not say what to change
            solved(text, page)
        source[0] = marked_for_teachers(teachers_copy(text))
    elif is_problem_set(page, text):
        source[0] = students_copy(text, page)


def hide_the_source(app: Sphinx, page: str, _: str, context: Any, tree: Any) -> None:
    """The source has unmarked solutions, so Sphinx must not copy it or link to it."""
    if not page.startswith("book/problems/"):
        return
    context["sourcename"] = ""
    unwanted = "launch-buttons", "source-file-button", "download-source-button"
    groups = context["header_buttons"]
    for buttons in groups, *(group.get("buttons", []) for group in groups):
        buttons[:] = [each for each in buttons if each.get("label") not in unwanted]


def mark_for_teachers(app: Sphinx, config: Any) -> None:
    if FOR_TEACHERS:
        config.html_title = "Teacher's copy, with solutions"
        config.suppress_warnings.extend(["book.equation", "book.result"])


def setup(app: Sphinx) -> None:
    app.connect("config-inited", mark_for_teachers)
    app.connect("source-read", choose_copy)
    app.connect("html-page-context", hide_the_source, priority=700)
