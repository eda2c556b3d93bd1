import json
import re
from urllib.parse import quote_plus

import pytest

pytestmark = pytest.mark.xdist_group("search")

# What a student types, the chapter that explains it, and the book's word for it.
TERMS = [
    ("latency", "counts-and-times", "latency"),
    ("Poisson", "serving-distance", "Poisson"),
    ("handoff", "counts-and-times", "handover"),
    ("What is a handover?", "counts-and-times", "handover"),
    ("link budget", "design", "link budget"),
    ("link budgets", "design", "link budget"),
    ("EIRP", "design", "radiated power"),
    ("coverage", "coverage", "coverage"),
    ("outage", "coverage", "outage"),
    ("Ricean", "coverage", "Rician"),
    ("Doppler", "counts-and-times", "Doppler"),
    ("elevation mask", "system-model", "elevation mask"),
    ("fading", "system-model", "fading"),
    ("path loss", "system-model", "path loss"),
    ("SNR", "system-model", "signal-to-noise"),
    ("SINR", "interference", "interference and noise"),
    ("side lobe", "interference", "side lobe"),
    ("inclination", "introduction", "inclination"),
    ("stochastic geometry", "introduction", "stochastic geometry"),
    ("void probability", "serving-distance", "void probability"),
    ("Laplace transform", "data-rate", "Laplace transform"),
    ("throughput", "data-rate", "rate"),
    ("thinning", "buildings", "thinning"),
    ("Voronoi", "load", "Voronoi"),
]
RESULTS = "#search-results li"
AGAIN = """(query) => {
  document.getElementById('search-results').replaceChildren();
  Search.performSearch(query);
  return window.snippetsTypeset;
}"""


def search(visit, query):
    page = visit(f"search.html?q={quote_plus(query)}")
    page.evaluate("window.snippetsTypeset")
    return page


@pytest.fixture
def ask(tab, visit):
    """Search again on the page that is open, which is far quicker than loading it."""

    def ask(query, width=1280):
        if "search.html" not in tab.url:
            search(visit, "orbit")
        tab.set_viewport_size({"width": width, "height": 900})
        tab.evaluate(AGAIN, query)
        return tab

    return ask


def first_link(page):
    return page.locator(f"{RESULTS} > a").first


@pytest.mark.parametrize(("query", "chapter", "term"), TERMS)
def test_the_first_result_is_where_the_term_is_defined(ask, site, query, chapter, term):
    page = ask(query)
    address = first_link(page).get_attribute("href")
    assert address.startswith(f"book/{chapter}.html?")
    html = (site / f"book/{chapter}.html").read_text("utf-8")
    passage = html.partition(f'id="{address.partition("#")[2]}"')[2].partition("</p>")
    assert re.search(f"<em>[^<]*{term}", passage[0])
    assert term in page.locator(f"{RESULTS} .context").first.inner_text()


@pytest.mark.parametrize("from_disk", [False, True])
@pytest.mark.parametrize(("query", "width"), [("latency", 1280), ("Poisson", 390)])
def test_a_result_opens_with_its_word_marked_and_in_sight(
    tab, site, address, from_disk, query, width
):
    folder = f"{site.resolve().as_uri()}/" if from_disk else address
    tab.set_viewport_size({"width": width, "height": 720})
    tab.emulate_media(reduced_motion="reduce")
    tab.goto(f"{folder}search.html?q={query}")
    assert tab.locator(f"{RESULTS} .context .highlighted").first.inner_text() == query
    first_link(tab).click()
    tab.wait_for_url("**/book/*")
    tab.evaluate("window.formulasFitted")
    word = tab.locator(":target .highlighted").first
    assert word.inner_text() == query
    assert 50 < word.bounding_box()["y"] < 500
    assert "highlight" not in tab.url


@pytest.mark.parametrize(
    ("query", "place"),
    [
        ("Lemma 2", "effective-number.html.*#lemma-2"),
        ("result a", "every-latitude.html.*#result-a"),
        ("Result H", "interference.html.*#result-h"),
        ("max_range_km", "module.html.*#leo.max_range_km"),
    ],
)
def test_a_name_leads_to_what_it_names(ask, query, place):
    assert re.search(place, first_link(ask(query)).get_attribute("href"))


@pytest.mark.parametrize(
    ("query", "chapter", "section"),
    [
        ("rain fade", "buildings", "Rain"),
        ("fade margin", "design", "margin"),
        ("round trip delay", "counts-and-times", "Delay"),
        ("pass duration", "counts-and-times", "Passes"),
        ("handover rate", "counts-and-times", "Handovers"),
        ("antenna pattern", "beams", "pattern"),
        ("free space loss", "system-model", "signal"),
        ("Rician K factor", "coverage", "fading"),
        ("Goldsmith fading laws", "coverage", "Further reading"),
    ],
)
def test_several_words_lead_to_the_section_about_them(ask, query, chapter, section):
    link = first_link(ask(query))
    assert link.get_attribute("href").startswith(f"book/{chapter}.html?")
    assert section in link.inner_text().partition("›")[2]


@pytest.mark.parametrize("query", ["trapezoid", "SciPy", "seed"])
def test_prose_comes_before_code(ask, query):
    snippets = ask(query).locator(f"{RESULTS} .context").all_inner_texts()
    is_code = ["code cell" in snippet for snippet in snippets]
    assert any(is_code) and not is_code[0]
    prose = [i for i, text in enumerate(snippets) if query.lower() in text.lower()]
    assert max(prose) < is_code.index(True)


def test_search_finds_the_words_of_other_papers(visit):
    words = "binomial Poisson Cox process contact distance thinning handoff"
    page = search(visit, words)  # a page must hold them all
    assert page.locator(f"{RESULTS} a[href*=serving-distance]").count() == 1


@pytest.mark.parametrize("query", ["rate", "source", "cos", "satellite"])
def test_snippets_are_prose_with_typeset_formulas(ask, query):
    page = ask(query, width=390)
    snippets = page.locator(f"{RESULTS} .context").all_inner_texts()
    assert len(snippets) > 3
    for snippet in snippets:
        assert not re.search(r"\\|code cell source|Show code|\ufffc|undefined", snippet)
    assert not page.locator("mjx-merror").count()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize("query", ["zzzz", "the", "(", "<img src=zzzz>"])
def test_a_search_that_finds_nothing_says_so(visit, query):
    assert "did not match" in search(visit, query).inner_text(".search-summary")


def test_the_magnifier_leaves_the_text_clear(visit):
    page = visit("book/notation.html")
    page.keyboard.press("Control+k")
    icon = page.locator("dialog .bd-search .fa-magnifying-glass").bounding_box()
    field = page.locator("dialog .bd-search input").bounding_box()
    assert icon["x"] + icon["width"] <= field["x"]


@pytest.fixture
def pages(site):
    script = (site / "passages.js").read_text("utf-8")
    return json.loads(script[script.index("{") : -1])["pages"]


def test_no_passage_shows_a_citations_key(root, pages):
    bibliography = (root / "book/references.bib").read_text("utf-8")
    keys = re.findall(r"@\w+\{(.+),", bibliography)
    passages = [passage for page in pages.values() for passage in page["passages"]]
    prose = " ".join(p["text"] for p in passages if p["kind"] == "prose")
    assert keys and [key for key in keys if key in prose] == []


def test_every_passage_has_its_anchor(site, pages):
    missing = []
    for name, page in pages.items():
        ids = re.findall(r' id="([^"]+)"', (site / f"{name}.html").read_text("utf-8"))
        missing += [(name, p) for p in page["passages"] if p["anchor"] not in ids]
    assert pages and missing == []
