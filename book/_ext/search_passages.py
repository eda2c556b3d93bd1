"""List each page's passages, so that search.js can open a result at the right one.

Sphinx's index knows only which page has a word. It makes a snippet by fetching that
page, which a browser refuses to do from disk.
"""

import json
import re
from collections.abc import Iterator
from html import unescape
from pathlib import Path
from typing import Any

from docutils import nodes
from mention_links import box_name
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform

FORMULA = "\ufffc"  # holds a formula's place in a passage's text
ABBREVIATION = re.compile(r"\s\(([A-Z]{2,})\)")
PROSE = nodes.paragraph, nodes.caption, nodes.row, nodes.title
FURTHER_READING = "Further reading"


def blocks(parent: nodes.Element) -> Iterator[tuple[nodes.Element, str]]:
    """The parts of a page that a result can open at, each with its kind."""
    for node in parent.children:
        if not isinstance(node, nodes.Element):
            continue
        if "solution" in node["classes"]:
            yield node, "solution"
        elif isinstance(node, nodes.literal_block):
            yield node, "code"
        elif isinstance(node, nodes.title) and isinstance(parent, nodes.section):
            yield node, "heading"
        elif isinstance(node, PROSE):
            yield node, "prose"
        else:
            yield from blocks(node)


def target(block: nodes.Element) -> nodes.Element:
    """What holds a block's anchor. A heading or caption opens at all that it names."""
    if "mime_type" in block.parent:  # one form of an output, which may not be shown
        return block.parent.parent.parent
    return block.parent if isinstance(block, nodes.title | nodes.caption) else block


class AnchorPassages(SphinxTransform):
    default_priority = 870  # after the targets that authors and Sphinx have named

    def apply(self, **_: Any) -> None:
        for number, (block, _kind) in enumerate(blocks(self.document), 1):
            if not target(block)["ids"]:
                target(block)["ids"].append(f"passage-{number}")


def plain(node: nodes.Node) -> str:
    if isinstance(node, nodes.math):
        return FORMULA
    if isinstance(node, nodes.raw):
        return unescape(re.sub(r"(?s)<script.*?</script>|<[^>]*>", " ", node.astext()))
    if isinstance(node, nodes.Text):
        return node.astext()
    between = " · " if isinstance(node, nodes.row) else ""
    return between.join(filter(None, map(plain, node.children)))


def defined_terms(block: nodes.Element) -> Iterator[str]:
    """The book emphasises a term where it defines it, and may then abbreviate it."""
    if isinstance(block, nodes.title) and (name := box_name(block.parent)):
        yield name
    for term in block.findall(nodes.emphasis):
        yield term.astext()
        after = term.next_node(descend=False, siblings=True)
        if after and (short := ABBREVIATION.match(after.astext())):
            yield short[1]


def passages(doctree: nodes.document) -> Iterator[dict[str, Any]]:
    for block, kind in blocks(doctree):
        is_shown = kind in ("prose", "heading")
        text = " ".join((plain(block) if is_shown else block.astext()).split())
        passage = {
            "anchor": target(block)["ids"][0],
            "kind": kind,
            "text": text.removeprefix(f"{FURTHER_READING}. "),
            "formulas": [f.astext() for f in block.findall(nodes.math) if is_shown],
            "terms": list(defined_terms(block)) if is_shown else [],
        }
        if passage["text"] != text:  # it follows the exercises, but is not one of them
            yield passage | {"kind": "heading", "text": FURTHER_READING, "terms": []}
        yield passage


def with_citations(app: Sphinx, page: str) -> nodes.document:
    """A stored page has only the keys of its citations, so put in their words."""
    env, doctree = app.env, app.env.get_doctree(page)
    for link in list(doctree.findall(pending_xref)):
        if link["refdomain"] == "cite":
            words = env.get_domain("cite").resolve_xref(
                env, page, app.builder, link["reftype"], link["reftarget"], link, link
            )
            link.parent.replace(link, words)
    return doctree


def write_passages(app: Sphinx) -> None:
    env = app.env
    pages = {
        page: {
            "chapter": env.toc_secnumbers.get(page, {}).get("", [0])[0],
            "passages": list(passages(with_citations(app, page))),
        }
        for page in sorted(env.found_docs)
    }
    book = {"pages": pages, "synonyms": app.config.search_synonyms}
    script = f"window.bookPassages = {json.dumps(book, separators=(',', ':'))};"
    Path(app.outdir, "passages.js").write_text(script, encoding="utf-8")


def load_scripts(app: Sphinx, page: str, template: str, context: Any, _: Any) -> None:
    if page == "search":
        write_passages(app)
        app.add_js_file("../passages.js", loading_method="defer")
        app.add_js_file("search.js", loading_method="defer")
        # The snippets have formulas, and Sphinx loads MathJax only where it sees some.
        app.env.domaindata["math"]["has_equations"][page] = True


def setup(app: Sphinx) -> None:
    app.add_config_value("search_synonyms", {}, "html")
    app.add_transform(AnchorPassages)
    app.connect("html-page-context", load_scripts, priority=400)
