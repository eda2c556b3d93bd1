"""How the pages' cells are run, and when they are run again."""

import os
import re
from pathlib import Path
from typing import Any

import zmq
from myst_nb.core.execute.inline import ModifiedNotebookClient
from sphinx.application import Sphinx

import leo


def depend_on_leo(app: Sphinx, docname: str, source: list[str]) -> None:
    """Run a page again whenever the module, its data or an extension changes."""
    for folder in Path(leo.__file__).parent, Path(__file__).parent:
        for path in folder.rglob("*"):
            if path.is_file() and "__pycache__" not in path.parts:
                app.env.note_dependency(str(path))


def run_removed_cells(app: Sphinx, page: str, source: list[str]) -> None:
    """MyST-NB would put off a removed cell until the next one, which may never come."""
    source[0] = re.sub(
        r"^(:tags: \[.*)remove-cell",
        r"\1remove-input, remove-output",
        source[0],
        flags=re.M,
    )


def encrypt_kernels() -> None:
    """ipykernel warns about plain TCP, and MyST-NB has no setting for the cure."""
    create = ModifiedNotebookClient.create_kernel_manager

    def encrypted(client: Any) -> Any:
        manager = create(client)
        if zmq.has("curve"):
            manager.transport_encryption = "auto"
        return manager

    setattr(ModifiedNotebookClient, create.__name__, encrypted)


def setup(app: Sphinx) -> None:
    # Kernels inherit these. Their matrices are too small for threads to help.
    os.environ.update(LEO_BUILD="1", LEO_LIVE="1", LEO_PROGRESS="0")
    os.environ.update(OPENBLAS_NUM_THREADS="1")
    encrypt_kernels()
    app.connect("source-read", depend_on_leo)
    app.connect("source-read", run_removed_cells)
