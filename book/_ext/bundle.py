"""Put the module's wheel on the site, and a zip of all the notebooks with it."""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

from notebook_pins import notebook_needs, notebook_pins
from sphinx.application import Sphinx

import leo
from leo.companion.provenance import STAMP, commit

WHEEL = f"leo_companion-{leo.__version__}-py3-none-any.whl"
FOR_TEACHERS = bool(os.environ.get("LEO_SOLUTIONS"))
# The teacher's files are named apart, so that nobody hands one out by mistake.
MARK = "-SOLUTIONS" if FOR_TEACHERS else ""
NOTEBOOKS = f"notebooks{MARK}.zip"


def edition(root: Path) -> str:
    return f"Version {leo.__version__}, commit {commit(root)}."


def oldest_allowed() -> dict[str, str]:
    """Each library that the notebooks import, with its floor in pyproject.toml."""
    needs = notebook_needs(Path(__file__).parents[2])
    # Those with no floor run the notebook, so the reader has them or their like.
    return dict(need.split(">=") for need in needs if ">=" in need)


def setup_cell(site_url: str) -> str:
    """The code that opens every notebook. The site's address may be unknown."""
    code = Path(__file__).with_name("notebook_setup.py").read_text("utf-8")
    site = site_url and site_url.rstrip("/") + "/"
    arguments = "".join(f"    {each!r},\n" for each in (leo.__version__, WHEEL, site))
    floors = "".join(f"        {k!r}: {v!r},\n" for k, v in oldest_allowed().items())
    arguments += f"    oldest_allowed={{\n{floors}    }},\n"
    return f"{code}\n\ninstall_what_is_missing(\n{arguments})"


def what_installs(site_url: str) -> str:
    """What that code can do in this build, for the reader."""
    if site_url:
        return (
            "A notebook's first cell installs the book's module from the site, and the "
            "libraries that it needs, if they are missing."
        )
    return (
        "A notebook's first cell installs the book's module, and the libraries that it "
        "needs, if the module's wheel is in the same folder. The zip of all the "
        "notebooks has it there. For a single notebook, download the wheel too, from "
        "the book's front page."
    )


def chapter_number(app: Sphinx, page: str) -> int | None:
    (number,) = app.env.toc_secnumbers.get(page, {}).get("") or (None,)
    return number


def zipped_names(app: Sphinx) -> Iterator[tuple[str, str]]:
    """Each notebook's page, and a name that sorts the chapters in reading order."""
    prefix = "00-"
    for page in app.env.collect_relations():
        name = page.removeprefix("book/").replace("/", "-")
        if number := chapter_number(app, page):
            name, prefix = f"{number:02}-{name}", ""
        if "kernelspec" in app.env.metadata[page]:
            yield page, f"{prefix}{name}"


def build_wheel(root: Path, folder: Path) -> None:
    """From a copy, so that setuptools leaves nothing in the source. It is offline."""
    with tempfile.TemporaryDirectory() as copy:
        shutil.copytree(root / "leo", Path(copy) / "leo")
        (Path(copy) / STAMP).write_text(f"{commit(root)}\n", "utf-8")
        for name in "pyproject.toml", "README.md", "LICENSE":
            shutil.copy(root / name, copy)
        pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
        options = "--no-deps", "--no-index", "--no-build-isolation"
        subprocess.run([*pip, "wheel", *options, "-w", folder, copy], check=True)


def bundle(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    root, site = Path(app.srcdir), Path(app.outdir)
    build_wheel(root, site)
    readme = Path(__file__).with_name("zip_readme.txt").read_text("utf-8")
    written = {
        "README.txt": readme.format(edition=edition(root), wheel=WHEEL),
        "requirements.txt": notebook_pins(root),
    }
    folder = f"leo-notebooks{MARK}"
    with zipfile.ZipFile(site / NOTEBOOKS, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(site / WHEEL, f"{folder}/{WHEEL}")
        for name in "CITATION.cff", "LICENSE", "LICENSE-CC-BY":
            archive.write(root / name, f"{folder}/{name}")
        for name, text in written.items():
            archive.writestr(f"{folder}/{name}", text)
        for page, name in zipped_names(app):
            notebook = site / f"_sources/{page}{MARK}.ipynb"
            archive.write(notebook, f"{folder}/{name}{MARK}.ipynb")


def setup(app: Sphinx) -> None:
    app.connect("build-finished", bundle)
