"""What the site borrows comes with its licence."""

import re

import pytest
import vl_convert
from bs4 import BeautifulSoup


def test_the_licences_are_those_of_the_versions_that_are_shipped(site):
    def version(path, pattern):
        return re.search(pattern, (site / "_static" / path).read_text("utf-8"))[1]

    styles = "styles/pydata-sphinx-theme.css"
    shipped = {
        "vega": vl_convert.get_vega_version(),
        "vega-embed": vl_convert.get_vega_embed_version(),
        "mathjax": version("mathjax/tex-chtml.js", r'VERSION="(3[\d.]+)"'),
        "bootstrap": version(styles, r"Bootstrap +v([\d.]+)"),
        "@fortawesome/fontawesome-free": version(styles, r"Awesome Free ([\d.]+)"),
        "clipboard": version("clipboard.min.js", r"clipboard.js v([\d.]+)"),
    }
    licences = (site / "_static/licences.txt").read_text("utf-8")
    for name, number in shipped.items():
        assert f"\n{name} {number}\n" in licences, "bring book/_licences up to date"
    for holder in "University of Washington", "Design Science", "the Sphinx team":
        assert holder in licences


@pytest.mark.parametrize("page", ["search", "book/notices", "book/problems/set-1"])
def test_the_footer_leads_to_the_notices_from_any_depth(site, page):
    path = site / f"{page}.html"
    link = BeautifulSoup(path.read_bytes(), "html.parser").select_one(".extra_footer a")
    target = path if link["href"] == "#" else path.parent / link["href"]
    assert target.resolve() == (site / "book/notices.html").resolve()
