"""On the site, put a box for each check in place of a problem set's answer cells.

Only the page changes. Its notebook is written from the source, and keeps its cells.
"""

import base64
import json
import re
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from leo.companion import answers

KEY = re.compile(r'Checker\(\s*"""(.*?)"""\s*\)', re.S)
BLANK = re.compile(r"^(\w+) = \.\.\.(?: +# (.*))?$", re.M)
CHECK = re.compile(r'^check\("([^"]+)", (.+)\)$', re.M)
# The units that a box's label may name, and how else a student may write each. Capitals
# count, because MB/s is not Mb/s.
UNITS = {
    "seconds": "s sec secs second",
    "milliseconds": "ms msec millisecond",
    "minutes": "min mins minute",
    "degrees": "° º ˚ deg degree",
    "metres": "m metre meter meters",
    "kilometres": "km Km kilometre kilometer kilometers",
    "km": "Km kilometre kilometres kilometer kilometers",
    "decibels": "dB db decibel",
    "dB": "db decibel decibels",
    "hertz per second": "Hz/s hz/s",
    "bit/s/Hz": "bits/s/Hz b/s/Hz bps/Hz bit/s/hz",
    "Mbit/s": "Mbits/s Mb/s Mbps mbit/s mbps",
    "mean gaps": "gaps",
    "satellites": "satellite sats",
    "subscribers": "",
    "users": "",
}
UNIT = re.compile(rf"\b(?:in|number of|most|fewest) ({'|'.join(UNITS)})(?![\w/])")
WORDS = {
    "right": answers.RIGHT,
    "nearly": answers.NEARLY,
    "wrong": answers.WRONG,
    "notFinite": answers.NOT_FINITE,
    "oneEntry": answers.ONE_ENTRY,
    "someEntries": answers.SOME_ENTRIES,
    "everyEntry": answers.EVERY_ENTRY,
    "wrongOrder": answers.WRONG_ORDER,
    "empty": "Not answered yet. Type your answer in the box.",
    "ambiguous": "Do you mean {readings}? Please type it in that form.",
    "readAs": "Read as {reading}.",
}
# The script shows the controls. Without it, a line to write on takes their place.
BOX = """<form class="answer-box" data-label="{label}" data-rules="{rules}">
<label for="answer-{label}"><span class="visually-hidden">Problem {label}: </span>\
{question}</label>
<div class="answer-controls" hidden>
<input id="answer-{label}" type="text" maxlength="200" placeholder="{placeholder}"
 autocomplete="off" autocapitalize="off" autocorrect="off" spellcheck="false"
 enterkeyhint="go" aria-describedby="verdict-{label}">
<button aria-label="Check {label}">Check</button>
</div>
<div id="verdict-{label}" class="answer-verdict" aria-live="polite"></div>
</form>"""
NO_SCRIPT = (
    "<noscript><small>The check needs JavaScript, or the notebook.</small></noscript>"
)


def box(check: answers.Checker, label: str, question: str) -> str:
    rules = {**check.rules(label), "words": WORDS}
    if named := UNIT.search(question):
        unit = named[1]
        rules["spellings"] = [unit, *UNITS[unit].split()]
        rules["form"] = rules["form"].replace(answers.NO_UNIT, f"in {unit}")
    size = len(rules["right"])
    return BOX.format(
        label=escape(label),
        question=escape(question.replace("'", "\N{RIGHT SINGLE QUOTATION MARK}")),
        placeholder=f"{size} numbers: {'; '.join('…' * size)}" if size > 1 else "",
        # Like the key, this hides the answers from a glance, and is no cipher.
        rules=base64.b64encode(json.dumps(rules, allow_nan=False).encode()).decode(),
    )


def boxes(check: answers.Checker, code: str) -> str:
    """A box for each of a cell's checks, labelled by the comment on its blank."""
    questions = dict(BLANK.findall(code))
    return "\n".join(
        box(check, label, questions.get(name) or f"Your answer to {label}")
        for label, name in CHECK.findall(code)
    )


def keep_the_key(app: Sphinx, page: str, source: list[str]) -> None:
    """From the student's text, because the page need not show the key's cell."""
    if page.startswith("book/problems/") and (key := KEY.search(source[0])):
        app.env.temp_data["answer_key"] = key[1]


def replace_cells(app: Sphinx, doctree: nodes.document) -> None:
    if "answer_key" not in app.env.temp_data:
        return
    check = answers.Checker(app.env.temp_data["answer_key"])
    for cell in list(doctree.findall(nodes.container)):
        code = cell.astext() if "tag_answer" in cell["classes"] else ""
        if html := boxes(check, code):
            group = f'<div class="answer-boxes">\n{html}\n{NO_SCRIPT}</div>'
            place = cell.parent.index(cell)
            cell.parent.insert(place + 1, nodes.raw("", group, format="html"))
            # A cell that also gives the student some code to start from stays.
            if not CHECK.sub("", BLANK.sub("", code)).strip():
                cell.parent.remove(cell)


def fold_the_setup(app: Sphinx, doctree: nodes.document) -> None:
    """Fold a set's opening Python, from the paragraph that introduces its givens.

    A student with a pencil needs none of it, since the text states every number.
    """
    if "answer_key" not in app.env.temp_data:
        return
    page = doctree.next_node(nodes.section)
    cells = [
        place
        for place, node in enumerate(page.children)
        if isinstance(node, nodes.container) and "cell" in node["classes"]
    ]
    givens = [place for place in cells if "tag_givens" in page[place]["classes"]]
    if givens:
        setup = slice(givens[0] - 1, cells[-1] + 1)
        title = nodes.title(text="The numbers in Python")
        fold = nodes.admonition("", title, *page[setup], classes=["dropdown"])
        fold["ids"] = ["numbers-in-python"]  # search needs an anchor for each title
        page[setup] = [fold]


def load_script(app: Sphinx, page: str, _: str, context: Any, doctree: Any) -> None:
    if 'class="answer-box"' in context.get("body", ""):
        for script in "typed-numbers.js", "answer-boxes.js":
            app.add_js_file(script, loading_method="defer")


def setup(app: Sphinx) -> None:
    app.add_css_file("answer-boxes.css")
    app.connect("source-read", keep_the_key, priority=600)  # after problem_sets
    app.connect("doctree-read", replace_cells, priority=400)
    app.connect("doctree-read", fold_the_setup, priority=400)
    app.connect("html-page-context", load_script)
