"""Ship the licences of what the site borrows."""

from importlib import metadata
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

PAGE, LICENCES = "book/notices", "_static/licences.txt"
# These put scripts or styles on the site. What they and Vega bundle is in _licences/.
PACKAGES = (
    "sphinx",
    "sphinx-book-theme",
    "pydata-sphinx-theme",
    "myst-nb",
    "sphinx-copybutton",
    "sphinx-design",
    "sphinx-exercise",
    "sphinx-thebe",
    "sphinx-togglebutton",
    "pygments",
    "accessible-pygments",
)


def installed_licence(package: str, name: str, folder: str = ".dist-info") -> str:
    files = metadata.files(package) or []
    (file,) = (f for f in files if f.name.startswith(name) and folder in str(f))
    return file.read_text("utf-8").strip()


def licences(root: Path) -> str:
    texts = {
        f"{name} {metadata.version(name)}": installed_licence(name, "LICENSE")
        for name in PACKAGES
    }
    texts["DejaVu fonts"] = installed_licence("matplotlib", "LICENSE_DEJAVU", "ttf")
    rule = "=" * 80
    parts = [f"{rule}\n{name}\n{rule}\n\n{text}\n" for name, text in texts.items()]
    stored = sorted((root / "book/_licences").glob("*.txt"))
    return "\n".join([path.read_text("utf-8") for path in stored] + parts)


def link_the_footer(app: Sphinx, page: str, _: str, context: Any, tree: Any) -> None:
    """The link depends on the page's depth. The teacher's copy has only the file."""
    pathto = context["pathto"]
    link = pathto(PAGE) if PAGE in app.env.found_docs else pathto(LICENCES, True)
    footer = context["theme_extra_footer"]
    context["theme_extra_footer"] = footer.replace(f"{PAGE}.html", link)


def write_licences(app: Sphinx, error: Exception | None) -> None:
    if not error:
        # The byte-order mark tells a browser the encoding, which a server may not.
        Path(app.outdir, LICENCES).write_text(licences(Path(app.srcdir)), "utf-8-sig")


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", link_the_footer)
    app.connect("build-finished", write_licences)
