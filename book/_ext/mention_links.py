"""Link each "Eq. (n)" to its formula, and each "Lemma 1" or "Result H" to its box."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.util import logging

AND = r"(?:(?:,|,?\sand|,?\sor|\sto|\sthrough)\s|\s?[-–]\s?)"  # in a list or a range
EQ = r"\b[Ee]q(?:s?\.|uations?)\s"
EQUATIONS = re.compile(rf"{EQ}\([\d.]+\)(?:{AND}\([\d.]+\))*")
TAG = re.compile(rf"(?:{EQ})?\((\d+(?:\.\d+)?)\)")
KINDS = {
    "Lemmas": "Lemma",
    "Propositions": "Proposition",
    "Corollaries": "Corollary",
    "Results": "Result",
}
MARK = r"\b(?:\d+(?:\.\d+)?|[A-Z])\b"
RESULT = re.compile(rf"\b({'|'.join(KINDS.values())})\s{MARK}")
RESULTS = re.compile(rf"{RESULT.pattern}|\b({'|'.join(KINDS)})\s{MARK}(?:{AND}{MARK})*")
ONE_OF_THE_RESULTS = re.compile(rf"(?:[A-Z][a-z]+\s)?({MARK})")
BETWEEN_TAGS = re.compile(r"(?<=>)[^<]+")
NO_LINKS_IN = nodes.literal, nodes.math, nodes.FixedTextElement, nodes.reference


class Mention(NamedTuple):
    span: tuple[int, int]
    label: str
    kind: str  # the subtype of its warning


def box_name(box: nodes.Element) -> str:
    """The "Lemma 1" of a result's box, or nothing if it has no such name."""
    name = "result" in box["classes"] and RESULT.match(box[0].astext())
    return name[0] if name else ""


class LabelTargets(SphinxTransform):
    default_priority = 500

    def apply(self, **_: Any) -> None:
        for formula in self.document.findall(nodes.math_block):
            for tag in re.findall(r"\\tag\{([\d.]+)\}", formula.astext()):
                self.label(formula, f"Eq. ({tag})")
        for box in self.document.findall(nodes.admonition):
            if name := box_name(box):
                self.label(box, name)

    def label(self, target: nodes.Element, label: str) -> None:
        target["ids"].append(nodes.make_id(label))
        labels = self.env.domaindata["std"]["anonlabels"]
        labels[label] = self.env.docname, target["ids"][-1]


def mentions(text: str) -> Iterator[Mention]:
    for several in EQUATIONS.finditer(text):
        for one in TAG.finditer(text, *several.span()):
            yield Mention(one.span(), f"Eq. ({one[1]})", "equation")
    for several in RESULTS.finditer(text):
        kind = several[1] or KINDS[several[2]]
        for one in ONE_OF_THE_RESULTS.finditer(text, *several.span()):
            yield Mention(one.span(), f"{kind} {one[1]}", "result")


def pieces(app: Sphinx, page: str, text: str) -> Iterator[tuple[str, str, str]]:
    """The text, cut into parts, each with its address and class if it is a link."""
    labels, done = app.env.domaindata["std"]["anonlabels"], 0
    for (start, end), label, kind in sorted(mentions(text)):
        if label not in labels:
            logging.getLogger(__name__).warning(
                f"{label} is mentioned, but no page states it",
                location=page,
                type="book",
                subtype=kind,
            )
            continue
        there, anchor = labels[label]
        address = f"{app.builder.get_relative_uri(page, there)}#{anchor}"
        yield text[done:start], "", ""
        yield text[start:end], address, kind if kind == "equation" else "named-result"
        done = end
    yield text[done:], "", ""


def link_html(app: Sphinx, page: str, html: str) -> str:
    def linked(text: re.Match[str]) -> str:
        return "".join(
            f'<a class="{style}" href="{to}">{part}</a>' if to else part
            for part, to, style in pieces(app, page, text[0])
        )

    return BETWEEN_TAGS.sub(linked, html)


def link_text(app: Sphinx, page: str, text: str) -> list[nodes.Node]:
    return [
        nodes.reference("", part, refuri=to, internal=True, classes=[style])
        if to
        else nodes.Text(part)
        for part, to, style in pieces(app, page, text)
    ]


def link_mentions(app: Sphinx, doctree: nodes.document, page: str) -> None:
    # "[Lemma 1](chapter.md)" would open the chapter at its top.
    for link in list(doctree.findall(nodes.reference)):
        if link.get("internal") and RESULT.fullmatch(link.astext()):
            link.parent.replace(link, nodes.Text(link.astext()))
    for text in list(doctree.findall(nodes.Text)):
        parent = text.parent
        if not any(mentions(text)):
            continue
        if isinstance(parent, nodes.title) and box_name(parent.parent):
            continue
        if isinstance(parent, nodes.raw) and "leo-table" in text:  # a table of checks
            parent.replace(text, nodes.Text(link_html(app, page, text)))
        elif not any(isinstance(each, NO_LINKS_IN) for each in (parent, parent.parent)):
            parent.replace(text, link_text(app, page, text.astext()))


def setup(app: Sphinx) -> None:
    app.add_transform(LabelTargets)
    app.connect("doctree-resolved", link_mentions)
