"""A teacher's use of the site: a figure alone, the votes, and a download from disk."""

import itertools
import json
import re

import nbformat
import pytest
from live_figure import FRAMES, PHONE, LiveFigure
from make_pdf import ROOT

pytestmark = pytest.mark.xdist_group("lecture")
PROJECTOR = {"width": 1280, "height": 720}
NO_FULLSCREEN = "delete Element.prototype.requestFullscreen"
# Where the figure and its caption are, in the window.
PLACE = """(figure) => [figure, figure.querySelector('figcaption')]
  .flatMap((each) => ['top', 'height'].map((x) => each.getBoundingClientRect()[x]))"""
# The size on the screen of the smallest text, and whether the figure is all that shows.
SEEN = """(screen) => {
  const sheet = screen.firstElementChild;
  const zoom = sheet.getBoundingClientRect().width / sheet.offsetWidth;
  const texts = [...sheet.querySelectorAll('text, label, legend, li, button, p')]
    .filter((each) => each.checkVisibility());
  const corners = [1, innerWidth - 2]
    .flatMap((x) => [1, innerHeight - 2].map((y) => document.elementFromPoint(x, y)));
  const canvas = sheet.querySelector('canvas');
  return {
    px: zoom * Math.min(...texts.map((e) => parseFloat(getComputedStyle(e).fontSize))),
    covers: corners.every((each) => screen.contains(each))
      && getComputedStyle(screen).backgroundColor.startsWith('rgb('),
    fits: screen.scrollHeight <= innerHeight && screen.scrollWidth <= innerWidth,
    sharp: canvas.width >= canvas.getBoundingClientRect().width - 2,
  };
}"""


@pytest.fixture
def laptop(tab):
    context = tab.context.browser.new_context(
        viewport=PROJECTOR, reduced_motion="reduce"
    )
    context.set_default_timeout(120_000)
    errors = []
    context.on("weberror", lambda error: errors.append(error.error))
    yield context.new_page()
    context.close()
    assert errors == []


def open_from_disk(page, site, name):
    page.goto((site / f"book/{name}.html").as_uri())
    page.evaluate("window.formulasFitted")
    return LiveFigure(page.locator("figure:has(.live-stage)"))


def settle(page, alone, full=False):
    state = "[document.querySelector('.live-alone[open]'), document.fullscreenElement]"
    page.wait_for_function(
        f"(wanted) => {state}.every((each, k) => !!each === wanted[k])",
        arg=[alone, full],
    )
    page.evaluate(FRAMES)


@pytest.mark.parametrize("name", ["serving-distance", "explorer"])
def test_a_figure_fills_the_screen_and_then_leaves_the_page_as_it_was(
    site, laptop, name
):
    laptop.add_init_script(NO_FULLSCREEN)
    figure = open_from_disk(laptop, site, name)
    opener = figure.element.get_by_role("button", name="Fill the screen")
    slider = figure.element.locator("[type=range]").first
    slider.press("ArrowLeft")
    opener.focus()
    laptop.evaluate("scrollBy({ top: 20, behavior: 'instant' })")
    laptop.evaluate(FRAMES)
    sentence, place = figure.sentence(), figure.element.evaluate(PLACE)

    laptop.keyboard.press("Enter")
    settle(laptop, alone=True)
    seen = laptop.locator(".live-screen").evaluate(SEEN)
    assert seen.pop("px") >= 20 and all(seen.values()), seen
    assert figure.sentence() == sentence
    slider.press("ArrowRight")
    moved = figure.sentence()
    laptop.keyboard.press("Escape")
    settle(laptop, alone=False)
    assert figure.sentence() == moved != sentence
    assert figure.element.evaluate(PLACE) == pytest.approx(place, abs=1)
    assert opener.evaluate("(button) => button === document.activeElement")

    laptop.keyboard.press("Enter")
    laptop.set_viewport_size(PHONE)
    settle(laptop, alone=True)
    seen = laptop.locator(".live-screen").evaluate(SEEN)
    assert all(seen.values()), seen
    figure.press("Close")
    settle(laptop, alone=False)
    figure.assert_fits_the_screen()


def test_full_screen_keeps_the_skies_drawn_and_back_returns_to_the_page(site, laptop):
    figure = open_from_disk(laptop, site, "serving-distance")
    figure.set(n="900")
    figure.press("Draw 1000")
    before = figure.tally(), figure.picture()
    # A browser's own Escape leaves full screen, and sends the page no key.
    for leave in (
        lambda: laptop.evaluate("document.exitFullscreen()"),
        lambda: figure.press("Close"),
    ):
        figure.press("Fill the screen")
        settle(laptop, alone=True, full=True)
        leave()
        settle(laptop, alone=False)
        assert (figure.tally(), figure.picture()) == before

    sentence = figure.sentence()
    figure.press("Fill the screen")
    settle(laptop, alone=True, full=True)
    laptop.goto((site / "genindex.html").as_uri())
    laptop.go_back()
    settle(laptop, alone=False)
    assert figure.sentence() == sentence


def test_from_disk_the_button_saves_the_notebook(site, laptop):
    open_from_disk(laptop, site, "serving-distance")
    laptop.locator(".dropdown-download-buttons > button").click()
    with laptop.expect_download() as saved:
        laptop.locator(".btn-download-notebook-button").click()
    assert saved.value.suggested_filename == "serving-distance.ipynb"
    assert len(laptop.context.pages) == 1 and laptop.url.endswith(".html")
    got, whole = (
        nbformat.read(path, as_version=4)
        for path in (saved.value.path(), site / "_sources/book/serving-distance.ipynb")
    )
    nbformat.validate(got)
    assert got.metadata == whole.metadata
    for cell, original in zip(got.cells, whole.cells, strict=True):
        if "image/png" in str(original.get("outputs")):
            assert "Run the notebook" in str(cell.outputs)
            cell.outputs = original.outputs
        assert cell == original


def test_every_notebook_has_its_script_and_together_they_are_small(site):
    notebooks = list(site.glob("_sources/**/*.ipynb"))
    sizes = [path.with_suffix(".ipynb.js").stat().st_size for path in notebooks]
    assert 0 < sum(sizes) < 2e6


class Vote:
    """A built figure's sentences, and what the teachers' page says to do with it."""

    def __init__(self, site, page, name):
        html = (site / f"book/{page}.html").read_text("utf-8")
        found = re.search(rf'id="{name}".*?"live-data">(.*?)</script>', html, re.S)
        data = json.loads(found[1])
        controls, pool = data["controls"], data["pool"]
        self.start = {each["name"]: each["texts"][each["start"]] for each in controls}
        settings = itertools.product(*(each["texts"] for each in controls))
        sentences = (pool[state][0] for state in data["states"])
        self.sentences = dict(zip(settings, sentences, strict=True))
        lectures = (ROOT / "book/teachers.md").read_text("utf-8").split("\n### ")
        (lecture,) = (each for each in lectures if f"(#{name})" in each)
        self.moves = " ".join(
            lecture.split(":class: dropdown")[1].split(":::")[0].split()
        )

    def opens_at(self, **texts):
        assert texts.items() <= self.start.items()
        return self.at(**texts)

    def at(self, **texts):
        """The sentence after these moves, whose values the teacher is given."""
        texts = {name: x.replace("-", "\N{MINUS SIGN}") for name, x in texts.items()}
        for text in texts.values():
            whole = rf"(?<![\d\N{{MINUS SIGN}}])(?<!\d[,.]){re.escape(text)}(?![,.]?\d)"
            assert re.search(whole, self.moves), text
        return self.sentences[tuple((self.start | texts).values())]


def numbers(sentence, unit=""):
    """A sentence's numbers in order, or only those in this unit. Its words are free."""
    plain = sentence.replace("\N{MINUS SIGN}", "-")
    found = re.findall(rf"(-?\d[\d,]*(?:\.\d+)?)\s?{unit}", plain)
    return [float(each.replace(",", "")) for each in found]


def nth(place, sentences, unit=""):
    return [numbers(each, unit)[place] for each in sentences]


def test_vote_1_doubling_takes_a_seventh_off_the_median(site):
    vote = Vote(site, "serving-distance", "draw-a-sky")
    before, after = nth(-1, [vote.opens_at(n="450"), vote.at(n="900")], "km")
    assert round(before / (before - after)) == 7


def test_vote_2_fading_helps_at_a_high_threshold(site):
    vote = Vote(site, "coverage", "pass-or-fail")
    vote.opens_at(fading="K = 100")
    usual, high, low = (
        [vote.at(threshold=threshold, fading=law) for law in ("K = 100", "Rayleigh")]
        for threshold in ("12 dB", "19 dB", "-10 dB")
    )
    steady, faded = nth(0, usual, "%")
    assert round(steady / (steady - faded)) == 4
    for unit in "%", "":  # the formula, and the dots
        steady, faded = nth(0, high, unit)
        assert faded > 3 * steady
    assert max(nth(0, low, "%")) <= min(nth(1, low, "%")) < 100  # the ceiling


def test_vote_3_more_tilt_thins_the_sky(site):
    vote = Vote(site, "effective-number", "crowding")
    shown = (vote.at(inclination=f"{tilt}°", latitude="20°") for tilt in (54, 90, 30))
    start, polar, low = nth(0, shown)
    assert polar < start and low / start == pytest.approx(2, abs=0.1)


def test_vote_4_a_little_higher_is_best(site):
    vote = Vote(site, "design", "design-to-beat")
    start = vote.opens_at(altitude="620 km")
    moved = [vote.at(altitude=f"{km} km") for km in (560, 680, 860)]
    before, lower, higher, highest = nth(0, [start, *moved], "%")
    target = 0.1  # per cent of outage
    assert min(lower, highest) > target >= before and round(before / higher) == 3


def test_vote_5_ten_planes_widen_the_gaps(site):
    vote = Vote(site, "counts-and-times", "an-hour-overhead")
    shown = [vote.opens_at(layout="Independent", mask="10°")]
    shown += [vote.at(layout=f"{count} planes") for count in (10, 20)]
    start, ten, twenty = nth(0, shown, "%")
    assert round(ten / start) == 3 and twenty < 5
    assert len(set(nth(-1, shown))) == 1  # the passes in an hour


def test_vote_6_the_peak_moves_less_than_the_side_lobes(site):
    vote = Vote(site, "interference", "rate-peak")
    shown = [vote.at(gain=f"{gain} dB") for gain in (-20, -30, -40)]
    assert shown[0] == vote.opens_at()
    start, weaker, weakest = nth(-1, shown)
    assert 3 < weaker / start < 4 and 3 < weakest / weaker < 4 and weakest > 10 * start


def test_vote_7_only_colours_help_a_corner(site):
    vote = Vote(site, "beams", "beam-map")
    start = vote.opens_at(colours="1", spacing="40 km")
    shown = start, vote.at(spacing="55 km"), vote.at(colours="3")
    corner, wider, coloured = nth(1, shown, "dB")
    assert wider <= corner and coloured - corner == pytest.approx(10, abs=1)
    centre, wider, _ = nth(0, shown, "dB")
    assert wider - centre == pytest.approx(10, abs=1)


def test_vote_8_ten_times_the_fleet_does_not_double_the_rate(site):
    vote = Vote(site, "load", "shared-sky")
    shown = vote.opens_at(n="3000", users="5000"), vote.at(n="30,000")
    before, after = nth(0, shown, "bit/s")
    assert before < after < 2 * before and nth(0, shown, "%")[1] < 50  # busy


def test_vote_8_more_of_a_larger_fleet_is_idle(site):
    vote = Vote(site, "people", "who-is-served")
    shown = vote.opens_at(n="5119", kind="Urban"), vote.at(n="10,238")
    before, after = nth(-1, shown, "%")
    assert before == pytest.approx(67, abs=5) and after > before


def test_vote_9_power_hardly_matters_in_a_crowd(site):
    vote = Vote(site, "uplink", "crowded-beam")
    vote.opens_at(power="23 dBm")
    shown = (vote.at(others="5", power=f"{dbm} dBm") for dbm in (23, 13, 43))
    start, weaker, stronger = nth(0, shown, "dB")
    assert round(start - weaker) == 1 and 0 <= stronger - start < 0.3
