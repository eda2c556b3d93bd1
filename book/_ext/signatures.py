"""Show each class's own parameters in the manual."""

from inspect import signature
from typing import Any

from sphinx.application import Sphinx
from sphinx.util.inspect import stringify_signature


def as_python_sees_it(
    app: Sphinx, kind: str, name: str, documented: Any, *_: Any
) -> tuple[str, None] | None:
    """Autodoc would show those of a base's `__new__`, which takes anything."""
    if kind != "class" or "__init__" not in vars(documented):
        return None
    return stringify_signature(signature(documented), show_annotation=False), None


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-signature", as_python_sees_it)
