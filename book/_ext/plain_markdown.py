"""Rewrite the MyST of the book's pages as the Markdown that any notebook can show."""

import re
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pybtex.backends.plaintext import Backend
from pybtex.database import parse_file
from pybtex.style.formatting.plain import Style

FORMULA = r"(?<!\\)(\$\$?)[^$]+\1"
YOUR_WORKING = (
    "#### Your working\n\n"
    "*Double-click here, and write your proof, or your answer in words.*"
)
EVAL = re.compile(r"\{eval\}`([^`]+)`")
CITATION = r"\{cite:[tp]\}`([^`]+)`"


class Work(NamedTuple):
    mention: str
    reference: str


@cache
def citations(bibliography: Path) -> dict[str, Work]:
    """How to mention each work in a sentence, and how to list it at the end."""
    style, cited = Style(), {}
    for key, entry in parse_file(bibliography).entries.items():
        names = [person.last_names[0].strip("{}") for person in entry.persons["author"]]
        authors = " and ".join(names) if len(names) < 3 else f"{names[0]} et al."
        text = f"{authors} ({entry.fields['year']})"
        if doi := entry.fields.get("doi"):
            text = f"[{text}](https://doi.org/{doi})"
        elif eprint := entry.fields.get("eprint"):
            text = f"[{text}](https://arxiv.org/abs/{eprint})"
        cited[key] = Work(text, style.format_entry(key, entry).text.render(Backend()))
    return cited


def works_named(keys: str, cited: dict[str, Work]) -> list[Work]:
    """The works of one citation, whose keys are separated by commas."""
    names = [key.strip() for key in keys.split(",")]
    if unknown := [name for name in names if name not in cited]:
        raise ValueError(f"the bibliography has no work with the key {unknown[0]!r}")
    return [cited[name] for name in names]


def references(text: str, cited: dict[str, Work]) -> str:
    """The list of the works that `text` cites, or nothing if it cites none."""
    works = set()
    for keys in re.findall(CITATION, text):
        works.update(works_named(keys, cited))
    lines = [f"- {work.reference}" for work in sorted(works, key=_by_author)]
    return "\n".join(["## References", "", *lines]) if works else ""


def _by_author(work: Work) -> tuple[str, str]:
    return work.mention.lstrip("[").casefold(), work.reference


def quoted(block: re.Match[str]) -> str:
    """A box or an exercise as a quotation, with each formula on one line.

    JupyterLab lifts the mathematics out before it reads the Markdown, so it would
    take the `>` that starts a formula's second line for "greater than".
    """
    body = re.sub(r"^:\w+:.*\n", "", block["body"], flags=re.M).strip()
    body = re.sub(FORMULA, lambda formula: formula[0].replace("\n", " "), body)
    lines = body.splitlines()
    if block["kind"] != "exercise":  # an exercise has a heading instead
        lines = [f"**{block['title'] or 'Note'}**", "", *lines]
    return "\n".join(f"> {line}".rstrip() for line in lines)


def plain_markdown(text: str, values: list[str], cited: dict[str, Work]) -> str:
    """Rewrite the MyST that the chapters use, taking {eval} results from `values`."""

    def mentions(citation: re.Match[str]) -> str:
        return ", ".join(work.mention for work in works_named(citation[1], cited))

    rules: list[tuple[str, Any]] = [
        (EVAL.pattern, lambda _: values.pop(0)),
        (r"^% site only\n.*?^% end of site only$", ""),
        (r"^% your working$", YOUR_WORKING),
        (r"\{cite:t\}`([^`]+)`", mentions),
        (r"\{cite:p\}`([^`]+)`", lambda match: f"[{mentions(match)}]"),
        (r"\{download\}`([^`<]+) <([^`>]+)>`", r"\1 (`\2`)"),
        (r"\[([^]]+)\]\([\w/.-]+\.md(#[\w-]+)?\)", r"\1"),
        (r"\[([^]]+)\]\(#[\w-]+\)", r"\1"),
        (r"^\([\w-]+\)=\n", ""),
        (r'<a href="[\w-]+\.html[^"]*">(.*?)</a>', r"\1"),
        (r":::\{solution-start\}.*?\n:::$", "#### Solution"),
        (r":::\{build-record\}.*?\n:::$", "*(This is on the book's site.)*"),
        (r":::\{solution-end\}\n:::$", ""),
        (r"^\*\*Further reading\.\*\* ", "## Further reading\n\n"),
        (
            r":::\{(?P<kind>admonition|exercise|note)\} ?(?P<title>[^\n]*)\n"
            r"(?P<body>.*?)\n:::$",
            quoted,
        ),
    ]
    for pattern, replacement in rules:
        text = re.sub(pattern, replacement, text, flags=re.S | re.M)
    return text.strip()
