"""Load the book's own Sphinx extensions. CONTRIBUTING.md lists what they patch."""

from sphinx.application import Sphinx

OURS = (
    "theme",
    "kernels",
    "given_ranges",
    "plain_notebooks",
    "shown_numbers",
    "build_record",
    "bundle",
    "disk_notebooks",
    "live_figures",
    "third_party",
    "signatures",
    "mention_links",
    "search_passages",
    "problem_sets",
    "answer_boxes",
    "answer_tools",
    "parallel_pages",
)


def setup(app: Sphinx) -> None:
    for name in OURS:
        app.setup_extension(name)
