"""Files from other tools: each is read rightly, or refused for the right reason."""

import json
import math
from pathlib import Path

import pytest
from orbit_files import ORBITS, WRITERS, as_tle, orbit, tle_lines

import leo
from leo.fleet.readers.files import read_elements

INPUTS = Path(__file__).parent / "inputs"
YUMA = """******** Week 310 almanac for PRN-01 ********
ID:                         01
Health:                     000
Eccentricity:               0.1000000000E-002
Time of Applicability(s):  405504.0000
Orbital Inclination(rad):   0.9600000000
Rate of Right Ascen(r/s):  -0.8000000000E-008
SQRT(A)  (m 1/2):           5153.600000
"""
OEM = """CCSDS_OEM_VERS = 2.0
META_START
OBJECT_NAME = TESTSAT
REF_FRAME = EME2000
START_TIME = 2026-01-01T00:00:00.000
META_STOP
2026-01-01T00:00:00.000 6878.1 0.0 0.0 0.0 4.58 6.08
2026-01-01T00:01:00.000 6862.9 274.6 364.5 -0.5 4.57 6.07
"""
KEPLER_JSON = json.dumps(
    {"a": 6928.1, "e": 0.001, "i": 53.0, "raan": 10.5, "argp": 0.0, "nu": 1.5}
)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "file").write_text(text)
        return leo.read_fleet(tmp_path / "file", hours=1, **options)

    return read


def test_tat_cs_mean_motion_is_not_silent():
    with pytest.warns(leo.FleetWarning, match="1 of 1 orbits.*revolutions per day"):
        leo.read_fleet(INPUTS / "mean_motion_deg_per_s.json")


@pytest.mark.parametrize("writer", WRITERS.values())
@pytest.mark.parametrize("per_turn", [360 / 86_400, math.tau / 1440, math.tau / 86_400])
def test_any_small_unit_of_mean_motion_is_named(read, writer, per_turn):
    orbits = [each | {"MEAN_MOTION": 15.05 * per_turn} for each in ORBITS]
    with pytest.warns(leo.FleetWarning) as caught:
        read(writer([*orbits, orbit(3)]))
    assert "revolutions per day" in str(caught[0].message)


def test_a_large_unit_is_named_too(read):
    with pytest.raises(ValueError, match="revolutions per day"):
        read(WRITERS["json"]([orbit(0, MEAN_MOTION=15.05 * math.tau)]))


def test_a_catalogue_with_a_few_far_orbits_is_quiet(read):
    assert len(read(as_tle([*map(orbit, range(5)), orbit(5, MEAN_MOTION=0.07)]))) == 6


def test_the_real_catalogue_is_quiet(snapshots):
    active = read_elements(str(snapshots / "active_2026-08-22.csv"), skip_bad=False)
    assert min(each.mean_motion for each in active) < 0.3


@pytest.mark.parametrize("skip_bad", [False, True])
@pytest.mark.parametrize("extra", ["", "STATUS=0\n"])
def test_gpredicts_catalogue_is_whole(read, skip_bad, extra):
    """A record may open with any key, and the last may lack an optional one."""
    text = (INPUTS / "gpredict_three_records.dat").read_text()
    text = text.replace("\n\n[", f"\n{extra}\n[")
    assert read(text, skip_bad=skip_bad).names == ("SAT-0", "SAT-1", "SAT-2")
    with pytest.raises(ValueError, match="cut short"):
        read(text[: text.rindex("TLE1")])


def test_a_table_of_keplerian_elements_is_told_what_omm_needs():
    with pytest.raises(ValueError, match="no .*RA_OF_ASC_NODE.*MEAN_ANOMALY") as caught:
        leo.read_fleet(INPUTS / "kepler_columns.csv")
    assert "cut short" not in str(caught.value)


def test_a_character_past_column_69_is_passed_over_but_a_typo_is_not(read):
    assert len(leo.read_fleet(INPUTS / "long_last_line.tle")) == 2
    for digit in "0123456789":
        with pytest.raises(ValueError, match="69 columns"):
            read(as_tle(ORBITS).replace("15.05", f"15.{digit}05", 1))


@pytest.mark.parametrize("text", [YUMA, OEM, KEPLER_JSON])
def test_another_format_is_not_taken_for_a_servers_message(read, text):
    with pytest.raises(ValueError, match="supported.*TLE.*OMM") as caught:
        read(text)
    assert "server" not in str(caught.value)


def nameless(each):
    return {key: value for key, value in each.items() if key != "OBJECT_NAME"}


@pytest.mark.parametrize(
    "form",
    [
        tle_lines,
        nameless,
        lambda each: "\n".join(tle_lines(each)),
        lambda each: dict(zip(["line1", "line2"], tle_lines(each), strict=True)),
    ],
)
def test_names_as_keys(read, form):
    names = "ISS (Zarya)", "noaa-19", "B"
    table = dict(zip(names, map(form, ORBITS), strict=True))
    assert read(json.dumps(table)).names == names
    assert read(json.dumps({"updated": "today", "data": table})).names == names
    assert read(json.dumps({names[0]: table[names[0]]})).names == names[:1]
    for wrapper in "tle", "TLE", "data", "90001":
        assert read(json.dumps({wrapper: table["B"]})).names == ("",)


def test_a_records_own_name_beats_its_key(read):
    assert leo.read_fleet(INPUTS / "names_as_keys.json").names == ("ALPHA", "BETA")
    table = {"A": ORBITS[0], "B": ORBITS[1]}
    assert read(json.dumps(table)).names == ("TESTSAT-0", "TESTSAT-1")


def test_merging_sets_that_disagree_is_counted():
    with pytest.warns(leo.FleetWarning, match=r"2 element set\(s\) were merged"):
        assert len(leo.read_fleet(INPUTS / "two_shells_next_day.tle")) == 2


def test_an_archives_banner_gives_no_name(read):
    text = (INPUTS / "banner_blocks.tle").read_text()
    assert read(text).names == ("", "")
    with pytest.raises(ValueError, match="element lines"):
        read(text[: text.index("1 61001U")] + text)


@pytest.mark.parametrize("rule", ["=" * 69, "---", "* * *", "____", "+--+--+", "═══"])
@pytest.mark.parametrize(
    "layout", ["{rule}\n{name}", "{name}\n{rule}", "{rule}\n{name}\n{rule}", "{rule}"]
)
def test_a_ruled_line_is_never_a_name(tmp_path, rule, layout):
    names = [each["OBJECT_NAME"] if "name" in layout else "" for each in ORBITS]
    lines = []
    for name, each in zip(names, ORBITS, strict=True):
        lines += [layout.format(rule=rule, name=name), *tle_lines(each)]
    (tmp_path / "file").write_text("\n".join([*lines, rule]), "utf-8")
    assert list(leo.read_fleet(tmp_path / "file", hours=1).names) == names


OMM_WRITERS = [WRITERS[form] for form in ("csv", "json", "kvn", "xml")]


def with_decay(text, field="DECAY_DATE"):
    return [orbit(0) | {field: ""}, orbit(1) | {field: text}]


def test_a_satellite_is_left_out_once_its_file_says_that_it_came_down():
    path = INPUTS / "decayed_before_start.json"
    assert len(leo.read_fleet(path, start="2026-12-17")) == 2
    for start in "2026-12-17T01:00", "2026-12-20":
        with pytest.warns(leo.FleetWarning, match="left out 1 of 2.*DECAY_DATE"):
            assert leo.read_fleet(path, start=start).names == ("DEMO 0",)
    assert len(leo.read_fleet(path, "DEMO 0", start="2026-12-20")) == 1
    with pytest.raises(ValueError, match="left out 1 of 1.*DECAY_DATE"):
        leo.read_fleet(path, "DEMO 1", start="2026-12-20")


@pytest.mark.parametrize("writer", OMM_WRITERS)
@pytest.mark.parametrize(
    "day", ["2026-03-13", "2026-03-13 0:00", "3/13/2026", "13.03.2026", 1773360000000]
)
def test_a_decay_date_in_any_format(read, writer, day):
    assert len(read(writer(with_decay(day)), start="2026-03-12T22:00")) == 2
    with pytest.warns(leo.FleetWarning, match="DECAY_DATE before"):
        assert len(read(writer(with_decay(day)), start="2026-03-13")) == 1


def test_a_decay_date_wherever_space_track_puts_it(read):
    day, tag = "2026-03-06", 'USER_DEFINED parameter="DECAY_DATE"'
    xml = WRITERS["xml"](with_decay(day)).replace("</DECAY_DATE", "</USER_DEFINED")
    lines = [
        {"TLE": tle_lines(each), "DECAY_DATE": each["DECAY_DATE"]}
        for each in with_decay(day)
    ]
    # Only the older set of this history has the date.
    older = orbit(1, EPOCH="2026-03-05T02:59:59", DECAY_DATE=day)
    for text in (
        WRITERS["kvn"](with_decay(day, "USER_DEFINED_DECAY_DATE")),
        xml.replace("<DECAY_DATE", f"<{tag}"),
        json.dumps(lines),
        json.dumps([older, *with_decay(None)]),
    ):
        with pytest.warns(leo.FleetWarning, match="left out 1 of 2.*DECAY_DATE"):
            assert len(read(text, start="2026-03-07")) == 1


def test_an_unclear_decay_date_is_not_guessed_and_an_empty_one_is_quiet(read):
    with pytest.warns(leo.FleetWarning, match="DECAY_DATE.*ignored"):
        assert len(read(WRITERS["csv"](with_decay("01/02/2026")))) == 2
    for nothing in "null", "NaT", "None", "NA":
        assert len(read(WRITERS["csv"](with_decay(nothing)))) == 2


@pytest.mark.parametrize("writer", WRITERS.values())
def test_angles_in_radians_are_named(read, writer):
    orbits = json.loads((INPUTS / "angles_in_radians.json").read_text())
    for some in orbits, orbits[:1], [*orbits, orbits[0] | orbit(7)]:
        with pytest.warns(leo.FleetWarning, match="radians"):
            read(writer(some))


def test_small_angles_in_degrees_are_quiet(read):
    level = {"RA_OF_ASC_NODE": 0, "ARG_OF_PERICENTER": 0, "MEAN_ANOMALY": 0}
    assert len(read(as_tle([orbit(0, INCLINATION=0.05, **level)]))) == 1
    assert len(read(as_tle([orbit(0, INCLINATION=5, **level)]))) == 1
    ring = [
        orbit(0, INCLINATION=2, NORAD_CAT_ID=1 + phase, **level)
        | {"MEAN_ANOMALY": phase}
        for phase in (0, 180)
    ]
    assert len(read(as_tle(ring))) == 2
