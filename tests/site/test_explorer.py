from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from live_figure import PHONE, LiveFigure
from matplotlib.colors import to_rgb

import leo
from leo.companion import figures, live, survey

pytestmark = pytest.mark.xdist_group("explorer")
NAMES = "satellites", "altitude", "inclination", "mask", "threshold"
_rng = np.random.default_rng(0)
SETTINGS = [
    (1584, 550, 53, 25, 14),
    (5000, 2000, 90, 0, 7),
    (5000, 200, 0, 0, 26.5),
    (10, 200, 180, 60, -10),
    (5000, 200, 98, 0, 10),
    (5000, 2000, 1, 60, 6.5),
    (10, 2000, 53, 0, 30),
    (1, 2000, 86.4, 8.2, 3.25),
    (20000, 2000, 53, 0, 7),
    (20000, 200, 5, 0, 26),
    *(
        tuple(
            _rng.integers([10, 20, 0, 0, 0], [2000, 200, 181, 61, 20])
            * [1, 10, 1, 1, 1]
        )
        for _ in range(12)
    ),
]
DRAWN = """([chart, model]) => [
  [...document.querySelectorAll(`.${chart} .grid[d*=H]`)].map((e) => e.getBBox().y),
  document.querySelector(`.${chart} .${model}`).getAttribute('points'),
]"""
SET = "(values) => document.querySelector('#explorer').live.change(values)"
CANVAS = "document.querySelector('#explorer canvas').toDataURL()"


def setting_of(page):
    boxes = page.locator("#explorer [type=number]").all()
    return {each.get_attribute("name"): float(each.input_value()) for each in boxes}


def address_of(page):
    return {name: float(text) for name, text in parse_qsl(urlsplit(page.url).query)}


def slider(page, name):
    return page.locator(f"[type=range][name={name}]")


def type_in(page, name, text):
    box = page.locator(f"[type=number][name={name}]")
    box.fill(text)
    box.press("Enter")


def assert_the_table_matches_leo(page):
    n, altitude, inclination, mask, threshold, latitude = setting_of(page).values()
    sky, user = leo.Inclined(int(n), altitude, inclination), leo.User(latitude, mask)
    expected = leo.visibility(sky, user), leo.coverage(sky, user, leo.Link(), threshold)
    shown = page.locator("td[data-model=Inclined]").all_inner_texts()
    np.testing.assert_allclose(np.double(shown), expected, atol=1e-3)


def plotted(page, chart, model):
    """The drawn curve, converted to values by the chart's own grid lines."""
    lines, points = page.evaluate(DRAWN, [chart, model])
    y = np.array([float(point.split(",")[1]) for point in points.split()])
    return (lines[0] - y) / (lines[0] - lines[-1])


@pytest.mark.filterwarnings("ignore::leo.EffectiveLimitWarning")
def test_the_curves_follow_the_controls_and_match_leo(visit):
    page = visit("book/explorer.html")
    for turn, setting in enumerate(SETTINGS):
        # Each move redraws everything, so the boxes take turns to be typed in.
        values = dict(zip(NAMES, map(str, setting), strict=True))
        moved = NAMES[turn % len(NAMES)]
        typed = values.pop(moved)
        page.evaluate(SET, values)
        type_in(page, moved, typed)
        n, altitude, inclination, mask, threshold = setting
        users = leo.User(np.arange(91), mask)
        tilted = (
            kind(n, altitude, inclination) for kind in (leo.Effective, leo.Inclined)
        )
        for sky in leo.Uniform(n, altitude), *tilted:
            for chart, expected in [
                ("visibility", leo.visibility(sky, users)),
                ("coverage", leo.coverage(sky, users, leo.Link(), threshold)),
            ]:
                drawn = plotted(page, chart, type(sky).__name__)
                np.testing.assert_allclose(
                    drawn, expected, 0, 1e-3, err_msg=f"{setting} {sky}"
                )


def test_the_shown_call_gives_the_shown_values(visit, capsys):
    page = visit("book/index.html")
    page.locator("article a[href='explorer.html']").first.click()
    page.wait_for_selector("#explorer canvas")
    slider(page, "latitude").press("ArrowRight")
    page.click("#explorer summary")
    exec(page.inner_text("#explorer pre"), {})
    shown = page.locator("td[data-model=Inclined]").all_inner_texts()
    printed = capsys.readouterr().out.split()
    np.testing.assert_allclose(np.double(shown), np.double(printed), atol=1e-3)


def test_it_opens_on_a_typical_case_and_explains_a_zero(visit):
    page = visit("book/explorer.html")
    shown = np.double(page.locator("td[data-model]").all_inner_texts())
    assert ((shown > 0.5) & (shown < 1)).all()
    assert "gives zero" not in page.inner_text(".live-sentence")
    type_in(page, "latitude", "-56")
    assert page.locator("td[data-model=Effective]").first.inner_text() == "0.000"
    assert "gives zero" in page.inner_text(".live-sentence")


def test_the_globe_and_the_colours_are_those_of_the_chapters(visit):
    page = visit("book/explorer.html?altitude=900&mask=15")
    drawn = page.evaluate(
        "(({ frame, layers }) => ({ ...frame.earth, ...layers[1] }))"
        "(document.querySelector('#explorer').live.globe)"
    )
    globe = live.Globe()
    globe.fleet(live.scattered(1, 53), 900, 15)
    expected = globe.frame["earth"] | globe.layers[0]
    for name in "km", "spin", "radius", "omega", "cap":
        assert drawn[name] == pytest.approx(expected[name], rel=1e-6), name
    for model in "uniform", "effective", "inclined":
        curve = page.locator(f"polyline.{model.title()}").first
        colour = tuple(round(255 * x) for x in to_rgb(figures.MODELS[model][1]))
        assert curve.evaluate("(e) => getComputedStyle(e).stroke") == f"rgb{colour}"


def test_a_preset_sets_its_fleet_and_says_what_is_left_out(visit):
    page = visit("book/explorer.html?latitude=12")
    for name, shell in ("Iridium", 0), ("OneWeb", 0), ("Starlink", 1), ("paper", None):
        expected = 648, 500, 70, 10, 10
        if shell is not None:
            fleet = survey.recorded()[name]
            expected = *fleet["shells"][shell], fleet["mask_deg"], fleet["threshold_db"]
        button = page.locator("#explorer").get_by_role("button", name=name)
        button.press("Enter")
        *shown, latitude = setting_of(page).values()
        half_a_step = 0, 5, 0.5, 0.5, 0.05
        assert (np.abs(np.subtract(shown, expected)) <= half_a_step).all()
        assert latitude == (0 if name == "paper" else 12)
        assert_the_table_matches_leo(page)
        assert button.get_attribute("aria-pressed") == "true"
        note = page.inner_text("#explorer .note")
        assert name in note and str(expected[0]) in note
        slider(page, "altitude").press("ArrowRight")
        assert button.get_attribute("aria-pressed") == "false"
        assert page.inner_text("#explorer .note") == ""


def test_the_address_keeps_the_state_even_on_disk(site, tab):
    page = tab.context.browser.new_page(reduced_motion="reduce")
    page.goto((site / "book/explorer.html").as_uri() + "?inclination=70&threshold=-2.5")
    assert [setting_of(page)[x] for x in ("inclination", "threshold")] == [70, -2.5]
    page.get_by_role("button", name="OneWeb").click()
    type_in(page, "latitude", "7")
    page.wait_for_url(lambda url: "latitude=7" in url)
    shared, address = setting_of(page), page.url
    assert address_of(page) == shared
    page.close()

    page = tab.context.browser.new_page(reduced_motion="reduce")
    page.goto(address)
    assert setting_of(page) == shared
    assert_the_table_matches_leo(page)
    page.close()


def test_after_back_the_figure_is_the_case_in_the_address(site, tab):
    page = tab.context.browser.new_page(reduced_motion="reduce")
    page.goto((site / "book/explorer.html").as_uri() + "?altitude=900")
    first = setting_of(page)
    page.locator(".page-toc a[href='#things-to-try']").click()
    slider(page, "mask").press("End")
    page.wait_for_url(lambda url: "mask=60" in url)
    moved = setting_of(page)
    assert address_of(page) == moved and "#" not in page.url
    page.go_back()
    assert address_of(page) == {"altitude": 900} and setting_of(page) == first
    assert_the_table_matches_leo(page)

    page.go_forward()
    page.goto((site / "genindex.html").as_uri())
    page.go_back()
    assert address_of(page) == setting_of(page) == moved
    assert slider(page, "mask").input_value() == "60"
    assert_the_table_matches_leo(page)
    page.close()


def test_an_address_gets_its_values_even_between_a_sliders_stops(visit):
    page = visit(
        "book/explorer.html?satellites=6001&altitude=555&inclination=33.5&mask=8.2"
        "&threshold=17.25&latitude=-34.4"
    )
    assert setting_of(page) == address_of(page)
    assert not page.locator("#explorer .instead").is_visible()
    assert "5000" in page.inner_text("#explorer .note")
    assert "at \N{MINUS SIGN}34.4°" in page.inner_text(".live-sentence")
    assert_the_table_matches_leo(page)
    slider(page, "mask").press("Home")
    assert setting_of(page) == address_of(page) | {"mask": 0}


def test_it_says_what_it_shows_instead_of_a_bad_value(visit):
    opening = setting_of(visit("book/explorer.html"))
    page = visit(
        "book/explorer.html?satellites=1e9&altitude=<b>high</b>&inclination=&mask=-5"
        "&threshold=Infinity&lat=33"
    )
    nearest = {"satellites": 20000, "mask": 0, "threshold": 30}
    assert setting_of(page) == opening | nearest
    notice = page.locator("#explorer .instead")
    given = "1e9", "<b>high</b>", "-5", "Infinity", "“lat”"
    for each in *given, "20,000", "550 km", "53°", " 0°", "30 dB":
        assert each in notice.inner_text()
    assert_the_table_matches_leo(page)
    type_in(page, "satellites", "66.4")
    assert "66.4" in notice.inner_text() and setting_of(page)["satellites"] == 66
    slider(page, "satellites").press("ArrowLeft")
    assert setting_of(page)["satellites"] == 60 and not notice.is_visible()


def test_it_ignores_the_keys_of_other_sites_but_not_a_misspelt_one(visit):
    foreign = "utm_source", "utm_id", "fbclid", "gclid", "s", "ref", "highlight"
    page = visit(f"book/explorer.html?{'=1&'.join(foreign)}=1&satellites=12,000")
    notice = page.locator("#explorer .instead")
    assert setting_of(page)["satellites"] == 12_000 and not notice.is_visible()
    for key in "Altitude", "altitude_km", "sats", "treshold", "lattitude", "msk":
        page.evaluate(SET, {key: "1", "fbclid": "1"})
        assert key in notice.inner_text() and "fbclid" not in notice.inner_text()


def test_on_a_phone_each_slider_is_on_screen_with_the_pictures_that_it_moves(visit):
    page = visit("book/explorer.html", width=390)
    page.set_viewport_size(PHONE)
    for name in setting_of(page):
        before = page.evaluate(CANVAS), page.inner_html("svg.coverage")
        slider(page, name).press("PageUp")
        assert page.inner_html("svg.coverage") != before[1]
        assert (page.evaluate(CANVAS) != before[0]) == (name != "threshold")
    type_in(page, "latitude", "-89.5")  # the longest sentence
    for screen in PHONE, {"width": 375, "height": 667}, {"width": 360, "height": 640}:
        page.set_viewport_size(screen)
        LiveFigure(page.locator("#explorer")).assert_fits_the_screen()


def test_the_fleet_waits_for_play_if_motion_is_unwanted(visit):
    page = visit("book/explorer.html")
    before = page.evaluate(CANVAS)
    page.get_by_role("button", name="Play").click()
    page.locator("#explorer canvas").scroll_into_view_if_needed()
    page.wait_for_function(f"(before) => {CANVAS} !== before", arg=before)
    assert page.get_by_role("button", name="Pause").is_visible()


def test_with_no_javascript_or_on_paper_there_is_a_still(tab, address, visit):
    def shown(page):
        parts = "#three-models img", "#presets", "#explorer canvas"
        return [page.locator(part).is_visible() for part in parts]

    plain = tab.context.browser.new_page(java_script_enabled=False)
    plain.goto(address + "book/explorer.html")
    assert shown(plain) == [True, True, False]
    plain.close()

    page = visit("book/explorer.html")
    on_screen = shown(page)
    page.emulate_media(media="print")
    on_paper = shown(page)
    page.emulate_media(media="null")
    assert on_screen == [False, False, True] and on_paper == [True, True, False]
