"""The student's copies. `make solutions` runs the teacher's, and tries every check."""

import re
import zipfile

import numpy as np
import pytest
from make_pdf import ROOT
from problem_sets import (
    FOR_TEACHERS_ONLY,
    SOLUTION,
    STUDENTS_ONLY,
    TEACHERS_ZIP,
    marked_for_teachers,
    students_copy,
    teachers_copy,
)
from sphinx.errors import ExtensionError
from test_downloads import NOTEBOOKS, downloaded

from leo.companion.answers import RIGHT, UNANSWERED, Checker

SETS = [name for name in NOTEBOOKS if name.startswith("problems/")]
SMALL = """---
file_format: mystnb
---
# A set

```{code-cell} ipython3
from leo.companion.answers import Checker

check = Checker()
```

## Add

```{code-cell} ipython3
:tags: [answer]

check("1", ...)
```

% solution
Count on your fingers.

```{code-cell} ipython3
check.expect("1", 2 + 3, {"That is the product.": 6})
```
% end of solution
"""


def source(name):
    return (ROOT / f"book/{name}.md").read_text("utf-8")


def test_every_set_is_in_the_book_and_on_the_teachers_page():
    files = {f"problems/{path.stem}" for path in ROOT.glob("book/problems/*.md")}
    assert files == {*SETS, "problems/index"}
    assert all(f"({name}.md)" in source("teachers") for name in SETS)
    listed = re.findall(r"\(([\w-]+)\.md\)", source("problems/index"))
    assert [f"problems/{name}" for name in listed] == SETS


def test_only_the_teachers_copy_leads_to_the_zip_of_solutions(site):
    assert TEACHERS_ZIP in marked_for_teachers(source("problems/index"))
    assert "notebooks-SOLUTIONS.zip" in source("teachers")
    assert list(site.rglob("*SOLUTIONS*")) == []


@pytest.mark.parametrize("name", SETS)
def test_a_blank_notebook_runs_and_each_check_can_pass_and_fail(site, name, capsys):
    variables = {}
    for cell in downloaded(site, name).cells[2:]:
        if cell.cell_type == "code":
            exec(cell.source, variables)
    check, printed = variables["check"], capsys.readouterr().out
    assert check.labels and printed.count(UNANSWERED) == len(check.labels)
    for label, problem in check._problems.items():
        right = np.array(problem["right"])
        four_digits = np.vectorize(lambda x: x if x == int(x) else float(f"{x:.4g}"))
        assert check.verdict(label, four_digits(right)) == RIGHT, label
        for wrong in 0.7 * right, 1.3 * right + 1, *problem["slips"].values():
            assert check.verdict(label, wrong) != RIGHT, (label, wrong)


def test_no_solution_is_anywhere_on_the_site(site):
    with zipfile.ZipFile(site / "notebooks.zip") as archive:
        texts = [
            archive.read(name) for name in archive.namelist() if "problems" in name
        ]
    files = [path for path in site.rglob("*") if path.is_file()]
    texts += [path.read_bytes() for path in files if "problems" in path.parts]
    assert len(texts) > 3 * len(SETS)
    published = b"".join([*texts, (site / "searchindex.js").read_bytes()]).decode()
    assert "check.expect" not in published and "% solution" not in published
    for name in SETS:
        shown = SOLUTION.sub("", source(name))
        solved = "".join(SOLUTION.findall(source(name)))
        phrases = set(re.findall(r"[a-z]+(?: [a-z]+){7}", solved))
        leaked = [each for each in phrases if each in published and each not in shown]
        assert phrases and leaked == []


def test_both_copies_come_from_one_source():
    students, teachers = students_copy(SMALL, "small"), teachers_copy(SMALL)
    assert "fingers" in teachers and "fingers" not in students
    assert 'check("1", ...)' in students and 'check("1", ...)' not in teachers


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("% solution", "% Solution", "put each solution between"),
        ("% end of solution", "", "put each solution between"),
        ("% solution", "%solution", "put each solution between"),
        ('check("1"', 'check("2"', "asks for"),
    ],
)
def test_a_slip_in_a_source_stops_the_build(old, new, cause):
    with pytest.raises(ExtensionError, match=cause):
        students_copy(SMALL.replace(old, new), "small")


GIVEN = SMALL.replace(
    "check = Checker()",
    "check = Checker()\n```\n\n```{code-cell} ipython3\n:tags: [givens]\n\n"
    "legs = 3  # of a stool; may be 1 to 8",
).replace("2 + 3", "2 + legs + 0 / (9 - legs)")


def test_the_text_and_the_key_both_follow_a_given():
    text = GIVEN.replace("## Add", "## Add\n\nAdd 2 and {eval}`legs`.")
    shown = students_copy(text.replace("legs = 3", "legs = 7"), "small")
    assert "Add 2 and 7." in shown
    assert Checker(shown.split('"""')[1]).verdict("1", 9) == RIGHT


def test_a_failure_tells_the_teacher_what_to_change():
    with pytest.raises(ExtensionError, match="legs .*1 .*8"):
        students_copy(GIVEN.replace("legs = 3", "legs = 9"), "small")


@pytest.mark.parametrize("name", [*SETS, "problems/index"])
def test_the_teachers_pages_say_what_they_are(name):
    text = marked_for_teachers(teachers_copy(source(name)))
    assert "(solutions)\n" in text and FOR_TEACHERS_ONLY in text
    assert not STUDENTS_ONLY.search(text)


@pytest.mark.parametrize("name", SETS)
def test_a_notebook_says_how_to_start_and_has_room_for_words(site, name):
    cells = [cell.source for cell in downloaded(site, name).cells]
    assert cells[0].startswith("**Start here") and "its box" not in "".join(cells)
    rooms = [text for text in cells if text.startswith("#### Your working")]
    assert len(rooms) == len(SOLUTION.findall(source(name)))
