"""The boxes on a set's page, against the checker in that set's notebook."""

import base64
import json
import re

import numpy as np
import pytest
from answer_boxes import BLANK, KEY, UNIT, WORDS, boxes
from given_ranges import GIVENS
from make_pdf import ROOT
from plain_markdown import EVAL
from problem_sets import SOLUTION

from leo.companion.answers import NO_UNIT, NOT_FINITE, RIGHT, WRONG, Checker

pytestmark = pytest.mark.xdist_group("answer boxes")
SETS = sorted(
    path.stem
    for path in ROOT.glob("book/problems/*.md")
    if "check.expect" in path.read_text("utf-8")
)
SUBMIT = """(entries) => entries.map(([label, text]) => {
  const input = document.getElementById(`answer-${label}`);
  input.value = text;
  input.form.requestSubmit();
  return document.getElementById(`verdict-${label}`).firstChild.textContent;
})"""
ONE = "Please give one number, real and with no unit."
TWO = "Please give a list of 2 numbers, real and with no unit."


def asks(*readings):
    return WORDS["ambiguous"].format(readings=" or ".join(f"“{x}”" for x in readings))


# The right answer, what is typed for it, and what the box must say.
TYPED = [
    *((6043, text, RIGHT) for text in ("6043", " 6043. ", "+6043", "[6043]", "6 043")),
    *((6043, text, RIGHT) for text in ("6\u202f043,0", "6,043.0", "6.043e3")),
    *((6043, text, RIGHT) for text in ("6,043E+3", "6.043 x 10^3", "6.043*10**3")),
    *((0.95, text, RIGHT) for text in ("0,95", "0,950", ".95", "95%", "95 %", "19/20")),
    (0.95, "9.5\u00d710⁻¹", RIGHT),
    (-1 / 3, "\N{MINUS SIGN}1 / 3", RIGHT),
    *(([3, 18], text, RIGHT) for text in ("3,18", "3 18", "[3, 18]", "(3; 18)")),
    *(([3, 18], text, RIGHT) for text in ("3 and 18", "3, 18,")),
    *(([1.5, 2], text, RIGHT) for text in ("1,5; 2", "1,5, 2", "1,5 2", "1.5,2")),
    ([13699, 31811], "13 699 31 811", RIGHT),
    ([1, 5, 2], "1,5,2", RIGHT),
    ([1.5, 2], "1,5,2", asks("1; 5.2", "1.5; 2")),
    (1000, "1,000", asks("1", "1000")),
    ([1000, 2], "1,000; 2", asks("1; 2", "1000; 2")),
    *((16, text, ONE) for text in ("0x10", "8+8", "16 km", "1 6", "1,6,0", "4²", ".")),
    *((16, text, ONE) for text in ("32/2/1", "Infinity", "<b>16</b>", "16e", "%")),
    *(([3, 18], text, TWO) for text in ("3", "3, 18, 1", "3;;18", "3, x")),
    (16, "1/0", NOT_FINITE),
    (16, " ", WORDS["empty"]),
    *((-3, f"{dash}3", RIGHT) for dash in "\u2010\u2011\u2012\u2013\u2014\uff0d"),
    (31.97, "\uff13\uff11\uff0e\uff19\uff17", RIGHT),
    *((0.01513, text, RIGHT) for text in ("0,015 13", "0.015\u202f13")),
    ([0.015, 13], "0,015 13", RIGHT),
    *((6043, text, asks("6.0430", "6043")) for text in ("6.043", "6,043")),
    (2500, "6.043", asks("6.0430", "6043")),  # so the question says nothing of 6043
    (6043, "6.0430", WRONG),
    (6043.5, "6.043,5", RIGHT),
    (1.234, "1.234", RIGHT),
    (2.5, "1.234", WRONG),
    ([6043, 1.234], "6043; 1.234", RIGHT),
    ([2000, 3000], "2.000; 3.5", f"{WRONG} {WORDS['everyEntry']}"),
    ([2000, 3000], "2.000; 3.000", asks("2; 3", "2000; 3000")),
]
# The right answer, the unit that its label names, and what is accepted and refused.
WITH_UNITS = [
    (6043, "seconds", ["6043 s", "6043s", "6.043e3 seconds"], ["6043 ms", "6 s 043"]),
    (31.97, "degrees", ["31.97°", "31,97 deg"], ["31.97 rad", "31.97°C", "3197%"]),
    (5, "milliseconds", ["5 ms"], ["5 s", "5 m", "5 m s", "ms"]),
    (5, "metres", ["5 m"], ["5 km", "5 mm", "5 m m"]),
    (5, "Mbit/s", ["10/2 Mbit/s", "5 Mb/s"], ["5 MB/s", "5 Gbit/s"]),
    ([3, 18], "dB", ["3 dB 18 dB", "[3dB, 18dB]", "3, 18 dB"], ["3 dBm, 18 dB"]),
]


def notebook_code(site, name):
    path = site / f"_sources/book/problems/{name}.ipynb"
    cells = json.loads(path.read_text("utf-8"))["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells)


def notebooks_checker(site, name):
    return Checker(KEY.search(notebook_code(site, name))[1])


def attempts(problem):
    """The right answer and every slip, and answers each side of every boundary."""
    right = np.ravel(problem["right"])
    rtol, atol = problem["within"]
    for target in right, *map(np.ravel, problem["slips"].values()):
        tolerance = atol + rtol * np.abs(target)
        for steps in 0, 0.99, -0.99, 1, 1.01, -1.01, 4.99, -5.01:
            yield target + steps * tolerance
    for change in 1, -1, 2, 0.3 * right, -right:
        yield right + change
        for one_entry in np.eye(right.size):
            yield right + change * one_entry
            yield right + change * (1 - one_entry)
    yield right[::-1]
    yield np.append(right, 0.5)


@pytest.mark.parametrize("name", SETS)
def test_a_set_opens_with_no_python_and_gives_its_notebooks_verdicts(site, visit, name):
    check = notebooks_checker(site, name)
    page = visit(f"book/problems/{name}.html", width=390)
    if name != "project":
        opening = page.locator("article > section > :not(section, .toggle-hidden)")
        assert opening.locator("pre").count() == 0
        assert "teacher" not in "".join(opening.all_inner_texts())

    labels = page.locator(".answer-box").evaluate_all(
        "forms => forms.map(form => form.dataset.label)"
    )
    assert labels == check.labels
    tried = [
        (label, answer.tolist())
        for label in labels
        for answer in attempts(check._problems[label])
    ]
    typed = [(label, "; ".join(map(repr, answer))) for label, answer in tried]
    for attempt, said in zip(tried, page.evaluate(SUBMIT, typed), strict=True):
        # Only the page can read a unit, so only the page asks for one.
        said = re.sub(r"^(Please give .*), in .*", rf"\1, {NO_UNIT}.", said)
        assert said == check.verdict(*attempt), attempt
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize("name", SETS)
def test_the_page_shows_no_blank_and_no_answer_and_the_notebook_its_cells(site, name):
    html = (site / f"book/problems/{name}.html").read_text("utf-8")
    check, code = notebooks_checker(site, name), notebook_code(site, name)
    assert "tag_answer" not in html and "Your answer to" not in html
    for label, problem in check._problems.items():
        assert f'check("{label}", ' in code
        assert not any(hint in html for hint in problem["slips"])
        digits = [repr(x) for x in np.ravel(problem["right"]).tolist()]
        assert not any(each in html for each in digits if len(each) > 8)


def verdicts_on(tab, cases):
    """Make a box for each right answer and question, and type its text into it."""
    check, html = Checker(), ""
    for label, (right, question, _) in enumerate(cases):
        check.expect(str(label), right, {"A slip.": 7 * np.array(right)}, rtol=1e-9)
        html += boxes(check, f'x = ...  # {question}\ncheck("{label}", x)')
    tab.goto("about:blank")  # where the browser refuses its storage
    tab.set_content(html)
    assert tab.evaluate("() => { try { localStorage } catch { return true } }")
    for script in "typed-numbers.js", "answer-boxes.js":
        tab.add_script_tag(path=ROOT / "book/_static" / script)
    return tab.evaluate(SUBMIT, [(k, text) for k, (*_, text) in enumerate(cases)])


def test_numbers_are_read_as_people_type_them(tab):
    verdicts = verdicts_on(tab, [(right, "It", text) for right, text, _ in TYPED])
    for case, said in zip(TYPED, verdicts, strict=True):
        assert said == case[2], case
    tab.fill("#answer-0", "12086/2")
    tab.keyboard.press("Enter")
    assert tab.inner_text("#verdict-0").startswith(RIGHT)
    assert "6043" in tab.inner_text("#verdict-0")


@pytest.mark.parametrize(("right", "unit", "accepted", "refused"), WITH_UNITS)
def test_a_box_takes_its_own_unit_and_no_other(tab, right, unit, accepted, refused):
    cases = [(right, f"It, in {unit}", text) for text in accepted + refused]
    for (*_, text), said in zip(cases, verdicts_on(tab, cases), strict=True):
        assert said.endswith(RIGHT if text in accepted else f"in {unit}."), text


@pytest.mark.parametrize("name", SETS)
def test_every_unit_that_a_label_names_is_known(site, name):
    for _, question in BLANK.findall(notebook_code(site, name)):
        assert ", in " not in question or UNIT.search(question), question


@pytest.mark.parametrize("name", [name for name in SETS if name != "project"])
def test_a_sets_text_has_every_number(site, name):
    assert "may be" in notebook_code(site, name)

    text = SOLUTION.sub("", (ROOT / f"book/problems/{name}.md").read_text("utf-8"))
    stated = set(re.findall(r"\w+", " ".join(EVAL.findall(text))))
    givens = set(re.findall(r"^(\w+) = ", GIVENS.search(text)[1], re.M))
    # The text gives the fleets that two of these make, and the constants as they are.
    typed = {"inclination_deg", "boltzmann", "boltzmann_j_k"}
    assert givens - stated <= {"per_plane", "fleet_factor", *typed}


def test_a_box_is_labelled_by_the_comment_on_its_blank():
    check = Checker()
    check.expect("1a", 2, {"A slip.": 5})
    html = boxes(check, 'share = ...  # (a) The share with r < 2\ncheck("1a", share)')
    assert "(a) The share with r &lt; 2</label>" in html
    rules = json.loads(base64.b64decode(re.search('data-rules="(.*?)"', html)[1]))
    assert rules["slips"] == [["Not yet. A slip.", [5]]]


def test_from_disk_the_keyboard_works_and_answers_are_remembered(site, tab):
    check = notebooks_checker(site, "set-1")
    period = f"{check.rules('1a')['right'][0]:.4g}"
    markup, in_degrees = '"><img src=x>', ONE.replace(NO_UNIT, "in degrees")
    tab.goto((site / "book/problems/set-1.html").resolve().as_uri())
    tab.get_by_label("The period, in seconds").focus()
    tab.keyboard.type(period)
    tab.keyboard.press("Enter")
    assert tab.inner_text("#verdict-1a[aria-live]") == RIGHT
    tab.keyboard.press("Tab")
    tab.keyboard.press("Tab")
    tab.keyboard.insert_text(markup)
    tab.keyboard.press("Tab")
    tab.keyboard.press("Space")
    assert tab.inner_text("#verdict-1b") == in_degrees

    tab.goto("about:blank")
    tab.go_back()
    assert tab.input_value("#answer-1a") == period
    assert tab.input_value("#answer-1b") == markup
    verdicts = tab.locator(".answer-verdict").all_text_contents()
    assert verdicts[:3] == [RIGHT, in_degrees, ""]
    assert tab.locator(".answer-boxes img").count() == 0

    # A page that Back takes from the browser's cache runs no script again.
    tab.evaluate("""() => {
      for (const name of Object.keys(localStorage))
        if (name.endsWith(" 1a")) localStorage.setItem(name, "changed in another tab");
      dispatchEvent(new PageTransitionEvent("pageshow", { persisted: true }));
    }""")
    assert tab.inner_text("#verdict-1a") == ONE.replace(NO_UNIT, "in seconds")

    tab.fill("#answer-1a", "1")
    tab.keyboard.type("/3")  # elsewhere on the page, a slash opens the search
    assert tab.input_value("#answer-1a") == "1/3"
    assert tab.text_content("#verdict-1a") == ""  # it was about another answer
    tab.evaluate("localStorage.clear()")


def test_the_answers_that_a_browser_kept_from_1_4_come_back(root, visit):
    kept = json.loads((root / "tests/released/v5/browser.json").read_text("utf-8"))
    page = visit("book/problems/index.html")
    page.evaluate("(items) => Object.assign(localStorage, items)", kept["storage"])
    for name, boxes_then in kept["boxes"].items():
        forms = visit(f"book/problems/{name}.html").locator(".answer-box")
        boxes_now = forms.evaluate_all(
            "forms => forms.map(f => [f.dataset.label, f[0].value, f.dataset.state])"
        )
        assert boxes_now == boxes_then
    page.evaluate("localStorage.clear()")
