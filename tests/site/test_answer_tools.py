"""The closing page's two tools say what Python does, and refuse nonsense."""

import re
from urllib.parse import urlencode

import pytest

from leo.companion import countries, curves, sharing

pytestmark = pytest.mark.xdist_group("answer tools")
PAGE = "book/answer.html"
FLEET, USERS = "#fleet-tool .result", "#users-tool .result"


def numbers(text):
    return [float(x.replace(",", "")) for x in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


def typed(page, **values):
    for name, value in values.items():
        control = page.locator(f".answer-tool [name={name}]")
        is_list = name in ("latitude", "map", "country", "fleet")
        (control.select_option if is_list else control.fill)(str(value))
    return page


@pytest.fixture
def tools(tab, address, visit):
    """The page as the last test left it, for a test that fills in every box."""
    return tab if tab.url.startswith(address + PAGE) else visit(PAGE)


@pytest.mark.parametrize(
    "users, demand, beams, latitude, kind",
    [
        (500_000, 50, 16, 60, "Urban"),
        (23_456, 7.5, 3, 15, "Urban"),
        (61_000, 33, 40, 10, "Rural"),
        (3e9, 5, 16, 10, "Even"),
    ],
)
def test_the_fleet_is_pythons(tools, users, demand, beams, latitude, kind):
    brief = curves.BRIEF._replace(
        users=users, demand_mbps=demand, latitude_deg=latitude
    )
    plan = sharing.fleet_for(brief, curves.RADIO._replace(beams=beams), kind)
    case = {"users": users, "demand": demand, "latitude": latitude, "map": kind}
    page = typed(tools, capacity=beams * plan.beam_mbps / 1000, **case)
    said = page.inner_text(FLEET)
    assert numbers(said)[0] == pytest.approx(plan.satellites, rel=0.02)
    assert re.search(rf"\. {plan.decided_by.split(' together')[0]}", said, re.I)
    assert ("spectrum" in said) == (plan.beyond_spectrum >= 0.005)


@pytest.mark.parametrize("fleet", curves.FLEETS)
def test_the_subscribers_are_pythons(tools, fleet):
    sky, mask_deg = curves.stored_fleet(fleet)
    page = typed(tools, fleet=fleet, satellite="17,5", plan="50 Mbit/s")
    for code, decider in ("KE", "satellites"), ("SG", "spectrum"), ("PT", "satellites"):
        gbps = sharing.capacity_gbps(sky, code, mask_deg=mask_deg, satellite_gbps=17.5)
        subscribers = gbps * 1000 / 50 * 12
        share = 100 * subscribers / countries.find(code).population
        said = typed(page, country=code, oversubscription="12:1").inner_text(USERS)
        assert numbers(said)[:2] == pytest.approx([gbps, subscribers], rel=0.02)
        assert numbers(said)[2] == pytest.approx(share, rel=0.05)  # it has two digits
        assert f"{decider} decide" in said


def test_every_choice_has_an_answer(visit):
    said = visit(PAGE).evaluate(
        """() => [["latitude", "map"], ["country", "fleet"]].flatMap((names) => {
          const [a, b] = names.map((name) => document.querySelector(`[name=${name}]`));
          return [...a.options].flatMap((x) => [...b.options].map((y) => {
            x.selected = y.selected = true;
            a.dispatchEvent(new Event("input", { bubbles: true }));
            return a.form.querySelector(".result").textContent;
          }));
        })"""
    )
    assert len(said) == 17 * 3 + 2 * len(countries.every_country())
    assert all(each.startswith(("About", "At most")) for each in said)
    assert not re.search("NaN|undefined|∞|Infinity", " ".join(said))


def test_nonsense_gets_a_sentence_and_stays_text(visit):
    page = visit(PAGE)
    for nonsense in "", "lots", "-5", "0", "1e400", "1/0", "<img src=x>":
        said = typed(page, users=nonsense).inner_text(FLEET)
        assert said.startswith("Active users") and nonsense in said
    assert "1.5 or 1500" in typed(page, users=9, demand="1,500").inner_text(FLEET)
    assert "beam" in typed(page, demand=900).inner_text(FLEET)
    assert "Mars" in visit(f"{PAGE}?country=Mars").inner_text(USERS)


def test_a_case_is_typed_by_keyboard_and_survives_back_and_a_link(visit, address):
    page = visit(PAGE)
    page.focus("[name=users]")
    page.keyboard.press("Control+A")
    for text in "500 000", "50", "", "60", "Over inh":
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    said = typed(page, country="GH").inner_text(FLEET), page.inner_text(USERS)
    assert {500_000, 50} <= set(numbers(said[0])) and "Ghana" in said[1]
    page.click("article a[href='people.html']")
    page.go_back()
    link = page.url.removeprefix(address)
    assert "latitude=60&map=Rural" in link
    assert (page.inner_text(FLEET), page.inner_text(USERS)) == said
    visit("book/notices.html")
    assert (visit(link).inner_text(FLEET), page.inner_text(USERS)) == said


def test_from_disk_each_tool_fits_a_small_phone(tab, site):
    tab.set_viewport_size({"width": 360, "height": 640})
    query = urlencode({"users": "9e6", "country": "tonga"})
    tab.goto(f"{(site / PAGE).as_uri()}?{query}")
    assert "9,000,000" in tab.inner_text(FLEET) and "Tonga" in tab.inner_text(USERS)
    for tool in tab.locator(".answer-tool").all():
        box = tool.bounding_box()
        assert box["height"] <= 592 and box["x"] + box["width"] <= 360
