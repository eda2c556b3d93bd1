import dataclasses
import importlib
import inspect
import pkgutil
import re
from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from live_figure import LiveFigure
from make_pdf import page_names
from mention_links import mentions

from leo.companion.tables import with_thousands

pytestmark = pytest.mark.xdist_group("pages")  # one browser, and one parse of each

# Text and background brightness of everything that holds text of its own.
CONTRAST = """() => {
  const light = (colour) => {
    const [r, g, b, alpha = 1] = colour.match(/[\\d.]+/g).map(Number);
    return alpha < 0.5 ? null : (0.2126 * r + 0.7152 * g + 0.0722 * b) / 255;
  };
  const behind = (e) =>
    light(getComputedStyle(e).backgroundColor) ?? behind(e.parentElement);
  return [...document.querySelectorAll('article :is(p, td, th, pre, mjx-container)')]
    .map((e) => Math.abs(light(getComputedStyle(e).color) - behind(e)));
}"""
OVERFLOWING = """(all) => all
  .filter((e) => e.scrollWidth > e.clientWidth + 2).map((e) => e.textContent)"""
# For each formula: is it boxed, does it pass the edge, does it say so, and its size.
FITS = """(all) => all.map((box) => {
  const edge = Math.min(box.getBoundingClientRect().right, innerWidth);
  const glyphs = [...box.querySelectorAll('mjx-math mjx-c')];
  return {
    text: box.querySelector('math').textContent,
    boxed: box.closest('.result') !== null,
    cut: glyphs.some((glyph) => glyph.getBoundingClientRect().right > edge + 2),
    cue: getComputedStyle(box, '::after').content.includes('Scroll'),
    px: parseFloat(getComputedStyle(box).fontSize),
  };
})"""
# For each comma that follows a formula in a sentence: has it gone to the next line?
STRANDED = """(all) => all.flatMap((formula) => {
  const text = formula.nextSibling ?? formula.parentNode.nextSibling;
  if (!text?.data?.startsWith(',') || !formula.offsetWidth) return [];
  const comma = new Range();
  comma.setStart(text, 0);
  comma.setEnd(text, 1);
  return comma.getBoundingClientRect().left < formula.getBoundingClientRect().right - 2;
})"""
NEXT_FRAME = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
FORMULAS = {}  # FITS for each page, kept because a page is slow to load


@cache
def parsed(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")


@cache
def anchors(path):
    return {element["id"] for element in parsed(path).find_all(id=True)}


def resize(page, width, scheme):
    page.set_viewport_size({"width": width, "height": 720})
    page.emulate_media(color_scheme=scheme)
    page.wait_for_function(
        "([w, s]) => innerWidth == w && document.documentElement.dataset.theme == s",
        arg=[width, scheme],
    )
    page.evaluate(NEXT_FRAME)


def assert_legible(page, width):
    assert page.evaluate("document.documentElement.scrollWidth") <= width, page.url
    assert min(page.evaluate(CONTRAST)) > 0.3, page.url


def assert_complete(page):
    formulas = page.locator("article .math").count()
    typeset = page.locator("article .math:has(mjx-container)").count()
    errors = page.locator("mjx-merror, mjx-mtext[style*='red']").count()
    assert typeset == formulas and not errors, page.url
    assert page.locator("article div.math").evaluate_all(OVERFLOWING) == []
    loaded = "[...document.images].every((image) => image.naturalWidth > 0)"
    assert page.evaluate(loaded), page.url


def unnamed_controls(page):
    """As a screen reader meets them, from the browser's own accessibility tree."""
    tree = page.locator("body").aria_snapshot()
    roles = "link|button|slider|radio|checkbox|searchbox|textbox|combobox"
    return re.findall(rf"(?m)^ *- (?:{roles})(?! \")\b.*\n?.*", tree)


def open_and_narrow(visit, name):
    """Check a page when wide and light, and leave it on a phone in the dark."""
    page = visit(f"book/{name}.html", width=1280)
    assert_complete(page)
    assert_legible(page, 1280)
    assert unnamed_controls(page) == [], name
    resize(page, 375, "dark")
    assert_legible(page, 375)
    resize(page, 390, "dark")
    FORMULAS[name] = page.locator("article div.math").evaluate_all(FITS)
    return page


@pytest.mark.parametrize("name", page_names())
def test_it_renders_and_each_control_shows_what_leo_gives(visit, root, name):
    page = open_and_narrow(visit, name)
    page.evaluate(NEXT_FRAME)  # a figure is redrawn one frame after it is resized
    elements = page.locator("figure.live-figure.is-live").all()
    source = (root / f"book/{name}.md").read_text("utf-8")
    assert len(elements) == source.count("live.show(")
    for element in elements:
        shown = importlib.import_module(f"shown.{re.sub('[-/]', '_', name)}")
        figure = LiveFigure(element)
        assert not element.locator("img").is_visible()
        assert len(element.get_by_role("group").first.get_attribute("aria-label")) > 40
        for control in element.locator("[type=range], [type=radio]:checked").all():
            before = figure.picture()
            at_the_end = control.evaluate("(input) => input.value === input.max")
            forth, back = ("ArrowRight", "ArrowLeft")[:: -1 if at_the_end else 1]
            control.press(forth)
            assert figure.picture() != before, control.get_attribute("name")
            page.keyboard.press(back)
            assert figure.picture() == before
        getattr(shown, element.get_attribute("id").replace("-", "_"))(figure)
        figure.assert_fits_the_screen()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_formulas_fit_a_phone(visit):
    for name in page_names():
        if name not in FORMULAS:
            open_and_narrow(visit, name)
    formulas = [each for page in FORMULAS.values() for each in page]
    cut = [each for each in formulas if each["cut"]]
    others = [each for each in formulas if not each["boxed"]]
    assert len(others) > 50 and len(formulas) - len(others) > 10
    assert [each["text"] for each in cut if each["boxed"] or not each["cue"]] == []
    assert len(cut) <= len(others) / 20, [each["text"] for each in cut]
    assert min(each["px"] for each in formulas) >= 11.5


@pytest.mark.parametrize("name", page_names())
def test_links_lead_somewhere(site, name):
    path = site / "book" / f"{name}.html"
    for link in parsed(path).select("a[href]"):
        url = urlsplit(link["href"])
        if not url.scheme:
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            assert target.exists(), link
            assert not url.fragment or unquote(url.fragment) in anchors(target), link


@pytest.mark.parametrize("name", page_names())
def test_the_content_is_clean(site, root, name):
    (article,) = parsed(site / "book" / f"{name}.html").select("article.bd-article")
    assert not article.select(".stderr, .traceback, .problematic")
    for output in article.select(".cell_output"):
        assert not re.search(r"Warning|/tmp/|/home/|site-packages|\bnan\b", output.text)
    assert str(root) not in article.text
    for paragraph in article.select("p"):
        assert not re.search(r"\$|\{eval\}|:::", paragraph.text)
    for image in article.select("img"):
        assert len(image["alt"].split()) > 5
        assert image.find_parent("figure").figcaption.text


@pytest.mark.parametrize("name", page_names())
def test_thousands_are_written_one_way(site, name):
    """1584, but 20,000. To print a number so, use `with_thousands`."""
    (article,) = parsed(site / "book" / f"{name}.html").select("article.bd-article")
    code = "code, script, .sig, .highlight:not(.cell_output *)"
    labels = ".citation, [data-label='This build'], [data-label='Seeds']"
    parts = article.select(f"{code}, {labels}")
    exempt = {id(text) for part in parts for text in part.find_all(string=True)}
    texts = [text for text in article.find_all(string=True) if id(text) not in exempt]
    for figure in article.select(".live-data"):
        texts += re.findall(r'"([^"]*)"', figure.string)
    assert [text for text in texts if with_thousands(text) != text] == []


@pytest.mark.parametrize("name", page_names())
def test_each_mention_of_an_equation_leads_to_that_equation(site, name):
    path = site / "book" / f"{name}.html"
    (article,) = parsed(path).select("article.bd-article")
    for text in article.find_all(string=re.compile(r"(Eqs?\.|Equations?)\s\(\d")):
        assert text.find_parent(["a", "pre", "code", "script"]), text
    for link in article.select("a.equation"):
        url, number = urlsplit(link["href"]), re.search(r"\((.*)\)", link.text)[1]
        target = (path.parent / (url.path or path.name)).resolve()
        formula = parsed(target).find(id=url.fragment)
        assert rf"\tag{{{number}}}" in formula.text


@pytest.mark.parametrize("name", page_names())
def test_each_mention_of_a_named_result_leads_to_its_box(site, name):
    path = site / "book" / f"{name}.html"
    (article,) = parsed(path).select("article.bd-article")
    mention = re.compile(r"(Lemma|Proposition|Corollary|Result)s?\s(\d|[A-Z]\b)")
    for text in article.find_all(string=mention):
        is_its_title = "admonition-title" in text.parent.get("class", [])
        assert is_its_title or text.find_parent(["a", "pre", "code", "script"]), text
    for link in article.select("a.named-result"):
        url = urlsplit(link["href"])
        target = (path.parent / (url.path or path.name)).resolve()
        kind, mark = parsed(target).find(id=url.fragment).p.text.split()[:2]
        *words, number = link.text.split()
        assert number == mark and all(word[:5] == kind[:5] for word in words), link


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("Lemmas 1 and 2 hold", ["Lemma 1", "Lemma 2"]),
        ("Results A, B, and C.", ["Result A", "Result B", "Result C"]),
        ("By Corollary 1, 40 satellites", ["Corollary 1"]),
        ("Result H's rate, by Eqs. (6) and (7)", ["Eq. (6)", "Eq. (7)", "Result H"]),
        ("Eqs. (18)-(20)", ["Eq. (18)", "Eq. (20)"]),
        ("equations (1) – (3), or (9.1)", ["Eq. (1)", "Eq. (3)", "Eq. (9.1)"]),
        ("Results A–C", ["Result A", "Result C"]),
        ("Results In Brief", []),
    ],
)
def test_what_counts_as_a_mention(text, labels):
    assert sorted(mention.label for mention in mentions(text)) == labels


def test_the_manual_shows_each_parameter_of_each_class(site):
    entries = parsed(site / "book/module.html").select("dl.class > dt")
    assert len(entries) > 15
    for entry in entries:
        kind = pkgutil.resolve_name(entry["id"])
        if dataclasses.is_dataclass(kind):
            shown = [name.text for name in entry.select(".sig-param > .n")]
            assert shown == list(inspect.signature(kind).parameters), kind


def test_the_site_has_an_icon(site):
    icon = parsed(site / "book/index.html").select_one("link[rel~=icon]")
    assert (site / "book" / icon["href"]).exists()


@pytest.mark.parametrize("name", page_names())
def test_a_run_of_folded_cells_is_one_fold_that_hides_no_output(site, name):
    page = parsed(site / "book" / f"{name}.html")
    for fold in page.select(".cell > details:only-child"):
        following = fold.parent.find_next_sibling(lambda tag: tag.text.strip())
        assert not (following and following.select(":scope > details.above-input"))
    assert not page.select("details .cell_output")


def test_a_fold_opens_from_the_keyboard_and_at_an_anchor_of_search(visit):
    page = visit("book/coverage.html")
    fold = page.locator("details:has([id^=passage-] ~ [id^=passage-])").first
    code = fold.locator("[id^=passage-]").last
    for is_open in True, False:
        fold.locator("summary").press("Enter")
        assert code.is_visible() == is_open
    page.goto(f"{page.url}#{code.get_attribute('id')}")
    code.wait_for()


def test_a_solution_is_folded_until_asked_for_and_its_code_and_tables_fit(visit):
    page = visit("book/interference.html")
    solutions = page.locator(".solution")
    folded = solutions.first.bounding_box()["height"]
    assert folded < 100
    for title in page.locator(".solution > .admonition-title").all():
        title.click()
    solutions.first.locator("div.math, .cell_output").first.wait_for()
    page.wait_for_function(
        "(h) => document.querySelector('.solution').offsetHeight > 3 * h", arg=folded
    )
    for width, parts in (1280, "pre"), (390, ".text_html"):
        resize(page, width, "light")
        shown = solutions.locator(f"{parts}:visible")
        shown.first.wait_for()
        assert shown.evaluate_all(OVERFLOWING) == []


def test_a_formula_that_cannot_fit_says_that_it_scrolls(visit):
    page = visit("book/coverage.html", width=200)
    cut = [f for f in page.locator("article div.math").evaluate_all(FITS) if f["cut"]]
    assert cut and all(each["cue"] for each in cut)


def test_a_table_says_that_it_scrolls_only_while_it_does(visit):
    cued = """(all) => all.map(({ parentNode: box }) => [
      box.scrollWidth > box.clientWidth + 1,
      getComputedStyle(box, '::before').content.includes('Scroll'),
    ])"""
    for name in "uplink", "notation":  # tables from cells, and typed ones
        page, seen = visit(f"book/{name}.html"), set()
        for width, scheme in (200, "dark"), (1280, "light"):
            resize(page, width, scheme)
            page.evaluate(NEXT_FRAME)
            seen |= set(map(tuple, page.locator("article table").evaluate_all(cued)))
        assert seen == {(True, True), (False, False)}, name


def test_no_line_starts_with_the_comma_after_a_formula(visit):
    page = visit("book/serving-distance.html")
    stranded = []
    for width in range(320, 420, 10):
        resize(page, width, "light")
        stranded += page.locator("article mjx-container").evaluate_all(STRANDED)
    assert len(stranded) > 100 and not any(stranded)


def test_a_phone_shows_the_whole_comment_of_each_given(visit):
    givens = visit("book/beams.html", width=390).locator(".tag_givens pre")
    assert givens.count() == 1 and givens.evaluate_all(OVERFLOWING) == []
