"""The mechanism of live figures, tried the ways readers use it.

Every figure is also moved in test_pages.py, while its page is open there.
"""

import json
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from live_figure import FRAMES, PHONE, LiveFigure, swipe
from make_pdf import ROOT, page_names

pytestmark = pytest.mark.xdist_group("live")
PAGES = [
    name
    for name in page_names()
    if "live.show(" in (ROOT / f"book/{name}.md").read_text("utf-8")
]
SECONDS = "document.querySelector('.live-figure').live.clock.seconds"
CENTRE = "(element) => element.scrollIntoView({ block: 'center', behavior: 'instant' })"


@pytest.fixture
def phone(tab):
    options = {"viewport": PHONE, "has_touch": True}
    context = tab.context.browser.new_context(**options, reduced_motion="reduce")
    yield context.new_page()
    context.close()


def test_the_heaviest_page_works_from_disk_and_weighs_under_4_5_mb(site, phone):
    def own_bytes(name):
        html = (site / f"book/{name}.html").read_text("utf-8")
        images = (each for each in site.glob("_images/*") if each.name in html)
        return len(html.encode()) + sum(each.stat().st_size for each in images)

    def load(name):
        requests = set()
        phone.on("request", lambda to: requests.add(urlsplit(to.url)))
        phone.goto((site / f"book/{name}.html").as_uri())
        phone.evaluate("window.formulasFitted")
        assert all(LiveFigure(phone.locator(".is-live").first).picture())
        assert {url.scheme for url in requests} <= {"file", "data"}
        paths = {unquote(url.path) for url in requests if url.scheme == "file"}
        # The theme loads 1.5 MB of icons on every page, whatever we put there.
        ours = (path for path in paths if not path.endswith("/fontawesome.js"))
        return sum(Path(path).stat().st_size for path in ours)

    assert load(max(PAGES, key=own_bytes)) <= 4.5e6


def test_motion_pauses_stops_off_screen_and_waits_if_it_is_unwanted(visit):
    def moves():
        page.evaluate(FRAMES)
        before = page.evaluate(SECONDS)
        page.evaluate(FRAMES)
        return page.evaluate(SECONDS) > before

    for motion in "reduce", "no-preference":
        page = visit("book/index.html", motion=motion)
        figure = LiveFigure(page.locator(".live-figure").first)
        figure.element.scroll_into_view_if_needed()
        assert moves() == (motion != "reduce")
    before = figure.picture()
    figure.press("Pause")
    assert not moves() and figure.picture() != before
    figure.press("Play")
    assert moves()
    page.evaluate("scrollTo({ top: 1e5, behavior: 'instant' })")
    assert not moves()


def test_a_finger_turns_the_globe_sideways_and_scrolls_the_page_over_it(phone, address):
    phone.goto(address + "book/serving-distance.html")
    phone.evaluate("window.formulasFitted")
    figure = LiveFigure(phone.locator(".live-figure"))
    figure.element.evaluate(
        "(figure) => figure.scrollIntoView({ behavior: 'instant' })"
    )
    before, top = figure.picture(), phone.evaluate("scrollY")
    swipe(phone.locator("canvas.turns"), 10, 0)
    turned = figure.picture()
    assert turned != before and phone.evaluate("scrollY") == top
    swipe(phone.locator("canvas.turns"), 0, -10)
    assert phone.evaluate("scrollY") > top
    phone.locator("canvas.turns").press("ArrowUp")
    assert figure.picture() != turned


@pytest.mark.parametrize("name", ["index", "explorer"])
def test_on_a_phone_scrolling_moves_no_slider_and_nothing_covers_the_sentence(
    phone, address, name
):
    phone.goto(address + f"book/{name}.html")
    phone.evaluate("window.formulasFitted")
    stage = phone.locator(".live-stage")
    figure, slider = LiveFigure(stage), stage.locator("[type=range]").first
    figure.assert_fits_the_screen()

    def shown():
        return slider.input_value(), figure.sentence()

    slider.press("Home")
    slider.evaluate(CENTRE)
    start = shown()
    slider.tap()
    middle = shown()
    swipe(slider, 8, 1)
    right = shown()
    assert int(start[0]) < int(middle[0]) < int(right[0])
    assert start[1] != middle[1] != right[1]

    top = phone.evaluate("scrollY")
    swipe(slider, 1, 10)
    assert phone.evaluate("scrollY") < top and shown() == right
    # The theme offers its button to a reader who is scrolling up.
    button = phone.locator("#pst-back-to-top")
    assert button.evaluate("(e) => e.style.display") == "block"
    assert not button.is_visible()


def test_after_back_the_figure_shows_what_its_controls_say(site, phone):
    phone.goto((site / "book/real-constellations.html").as_uri())
    figure = LiveFigure(phone.locator(".live-figure"))
    opening = figure.sentence()
    figure.set(fleet="Starlink", model="Inclined", latitude="56°")
    chosen = figure.sentence(), figure.picture()
    phone.goto((site / "genindex.html").as_uri())
    phone.go_back()
    phone.evaluate(FRAMES)
    assert phone.get_by_role("radio", name="Starlink").is_checked()
    assert (figure.sentence(), figure.picture()) == chosen and chosen[0] != opening


def test_with_no_javascript_or_on_paper_there_is_a_still(tab, address, visit):
    context = tab.context.browser.new_context(java_script_enabled=False)
    plain = context.new_page()
    plain.goto(address + "book/serving-distance.html")
    assert plain.locator(".live-figure img").is_visible()
    context.close()

    page = visit("book/serving-distance.html")
    page.emulate_media(media="print")
    shown = [page.locator(x).is_visible() for x in (".live-figure img", ".live-stage")]
    page.emulate_media(media="null")
    assert shown == [True, False]


@pytest.mark.parametrize("name", PAGES)
def test_a_notebook_gets_the_still_and_not_the_states(site, name):
    text = (site / f"_sources/book/{name}.ipynb").read_text("utf-8")
    cells = [
        c for c in json.loads(text)["cells"] if "live.show(" in "".join(c["source"])
    ]
    assert cells and "live-data" not in text
    assert all("image/png" in cell["outputs"][-1]["data"] for cell in cells)
