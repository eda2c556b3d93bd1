"""Fit the theme to this book: its buttons, its folds and its scripts."""

import os
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx


def set_theme(app: Sphinx, config: Any) -> None:
    # Options set in _config.yml would replace Jupyter Book's own, not add to them.
    options = config.html_theme_options
    options["navbar_persistent"] = []
    config.html_context["default_mode"] = "auto"
    # The workflow sets these from GitHub's own, so that a fork needs no edit.
    for option in "repository_url", "repository_branch":
        options[option] = os.environ.get(f"LEO_{option.upper()}") or options.get(option)
    config.html_baseurl = os.environ.get("LEO_SITE_URL") or config.html_baseurl
    published = bool(options.get("repository_url"))
    for button in "repository", "source", "issues":
        options[f"use_{button}_button"] = published
    launch = {
        "binderhub_url": "https://mybinder.org",
        "notebook_interface": "jupyterlab",
    }
    options["launch_buttons"] = launch if published else {}


def drop_thebe(app: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
    """Jupyter Book adds Thebe's scripts even when it is off, and they raise errors."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes.get('body')}"
    ]


def is_folded_code(node: nodes.Node | None) -> bool:
    return isinstance(node, nodes.container) and node.get("hide_mode") == "input"


def join_folds(app: Sphinx, doctree: nodes.document) -> None:
    """A folded cell that shows nothing hands its code to the fold that follows it."""
    cells: list[Any] = list(doctree.findall(is_folded_code))
    for cell in cells:
        cell["prompt_show"], cell["prompt_hide"] = "Show code", "Hide code"
        source, *outputs = cell.children
        # A cell whose input is removed, and that shows nothing, is an empty node.
        following = cell.next_node(len, descend=False, siblings=True)
        if not outputs and is_folded_code(following):
            following.children[0][:0] = source.children
            following["ids"] += cell["ids"]
            cell.parent.remove(cell)


def setup(app: Sphinx) -> None:
    app.connect("config-inited", set_theme)
    app.connect("doctree-read", join_folds)
    app.connect("html-page-context", drop_thebe, priority=900)
