import bz2
import gzip
import json
import lzma
import re
import tracemalloc
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from orbit_files import (
    ORBITS,
    WRITERS,
    as_csv,
    as_json,
    as_kvn,
    as_tle,
    as_xml,
    orbit,
    with_checksum,
    zipped,
)
from sgp4.earth_gravity import wgs72
from sgp4.io import twoline2rv

import leo
from leo.fleet.ephemeris import to_satrec
from leo.fleet.readers.files import MAX_FILE_BYTES, read_elements

TLE, CSV, JSON, KVN, XML = (write(ORBITS) for write in WRITERS.values())
LINES = TLE.splitlines()
EXPECTED = [
    (90_001 + i, f"TESTSAT-{i}", datetime(2026, 3, 5, 3 * i, tzinfo=UTC))
    + (15.05, 0.0012, 53.05, 47.5 * i, 90.25, 131.25 * i, 0.00012)
    for i in range(3)
]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "orbits.dat"

    def read(content, skip_bad=False):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_elements(str(path), skip_bad)

    return read


def edited(index, line):
    return "\n".join([*LINES[:index], line, *LINES[index + 1 :]])


ANY_FORMAT = {
    "clean": str,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "fenced": lambda text: f"```text\n{text}\n```",
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n \n"),
    "heading": lambda text: "Orbits for the café, 5 March\n2 pages\n\n" + text,
    "code page": lambda text: ("Café – orbits\n" + text).encode("cp1252"),
    "footer": lambda text: text + "\n/EX\n3 satellites & more, as of 5 March\n",
    "footer with no newline": lambda text: text + "\nEnd of file",
    "counts": lambda text: "1 3\n" + text,
    "joined": lambda text: text + "\n" + text,
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode("utf-16")),
    "xz": lambda text: lzma.compress(text.encode()),
    "zip": lambda text: zipped(text.encode()),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
}


@pytest.mark.parametrize("change", ANY_FORMAT)
@pytest.mark.parametrize("form", WRITERS)
def test_every_format_however_it_was_saved(read, form, change):
    assert read(ANY_FORMAT[change](WRITERS[form](ORBITS))) == EXPECTED


SAME = {
    "0 before names": TLE.replace("TESTSAT", "0 TESTSAT"),
    "no checksums": "\n".join(line[:68] for line in LINES),
    "indented": "\n".join("  " + line for line in LINES),
    "repeated": TLE + TLE,
    "older set": TLE + as_tle([orbit(1, EPOCH="2026-03-01T00:00:00", MEAN_MOTION=15)]),
    "strings": as_json([{k: str(v) for k, v in o.items()} for o in ORBITS]),
    "one line": JSON.replace("\n", ""),
    "no object id": as_csv([o | {"OBJECT_ID": ""} for o in ORBITS]),
    "Z": CSV.replace(".000000", ".000000Z"),
    "space for T": JSON.replace("-05T", "-05 "),
    "no fraction": XML.replace(".000000", ""),
    "day of year": KVN.replace("2026-03-05T", "2026-064T"),
    "offset": CSV.replace("T06:00:00.000000", "T08:00:00+02:00"),
    "units": KVN.replace("53.05", "53.05 [deg]"),
    "spreadsheet": "My orbits;;\n" + CSV.replace(",", ";").replace(".", ",") + ";;;\n",
    "tabs": CSV.replace(",", "\t"),
    "quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CSV),
    "header case": CSV.replace(CSV.split()[0], CSV.split()[0].title()),
    "notes": TLE.replace("TESTSAT-1", "2 more, added later\nTESTSAT-1"),
    "notes in CSV": CSV.replace("TESTSAT-1", "Plane 2,,,\nTESTSAT-1") + "Total,3\n",
    "units and totals": CSV.replace(
        "TESTSAT-0", ",,UTC,rev/day,-,deg,deg,deg,deg,,1/ER,\nTESTSAT-0"
    )
    + "Total,,,45.15,0.0036,159.15,142.5,270.75,393.75,270006,0.00036,0\n",
    "a heading like a tag": "<draft>\n" + TLE,
    "a heading like a keyword": "Epoch = 2026-03-05\n" + TLE,
    "a heading like a header": "Epoch, inclination, node, and phase are nominal\n"
    + TLE,
    "a footer with a date": CSV + "Source: CelesTrak, fetched by me, 2026-03-01\n",
    "a commented header": "# " + CSV,
    "lines run together": TLE.replace("\n2 9", " 2 9"),
    "one key for both lines": re.sub(r"(?m)^(?=[12] )", "tle=", TLE).replace(
        "TEST", "name=TEST"
    ),
    "a shell's own fields": json.dumps(
        {"inclination": 53, "all": [o | {"shell": {"inclination": 53}} for o in ORBITS]}
    ),
    "a date at midnight": CSV.replace("T00:00:00.000000", ""),
    "no optional field": KVN[: KVN.rindex("MEAN_MOTION_DOT")] + "X = 1",
    "other decimals": re.sub(
        r"(?m)(?<=^.{68}).$",
        "",
        TLE.replace(" 53.0500", "53.05000").replace(" 90.2500", "090.25  "),
    ),
    "no last fields": "\n".join(line[:63] for line in LINES),
    "text after the columns": re.sub(r"(?m)(?<=^2.{68})$", "   0.0  1440.0", TLE),
    "drag unit": KVN.replace("0.00012", "1.2E-4 [1/[Earth radii]]"),
    "lower case": KVN.replace("TEME", "teme"),
    "covariance": KVN.replace("MEAN_MOTION_DOT ", "COV_REF_FRAME = RTN\nCX_X "),
    "touching documents": JSON + JSON,
    "a record a line": "\n".join(map(json.dumps, ORBITS)),
    "empty segment": XML.replace("<omm>", "<omm><segment/></omm><omm>", 1),
}


@pytest.mark.parametrize("case", SAME)
@pytest.mark.filterwarnings("ignore:.*were merged")
def test_variants_give_the_same_elements(read, case):
    assert read(SAME[case]) == EXPECTED


def test_two_line_sets_have_no_names_even_under_a_heading(read):
    bare = "\n".join(line for line in LINES if line[0] in "12")
    assert read("My list\n" + bare) == [(e[0], "", *e[2:]) for e in EXPECTED]


def test_one_stray_byte_does_not_garble_the_other_names(read):
    content = b"caf\xe9\n" + as_csv([orbit(0, OBJECT_NAME="ÑUSAT")]).encode()
    assert read(content)[0].object_name == "ÑUSAT"


def test_a_satellite_may_be_called_total(read):
    assert len(read(as_csv([orbit(0), orbit(1, OBJECT_NAME="TOTAL")]))) == 2


def test_markup_in_a_name_stays_text(read):
    assert read(f"<b>A</b>,{LINES[1]},{LINES[2]}\n")[0].object_name == "<b>A</b>"


def test_large_catalogue_numbers(read):
    assert read(as_tle([orbit(0, NORAD_CAT_ID="J0001")]))[0].norad_cat_id == 180_001
    assert read(as_csv([orbit(0, NORAD_CAT_ID=799_500_001)]))[0][0] == 799_500_001


def test_legacy_names_and_dates_that_can_be_read_only_one_way(read):
    text = as_csv([orbit(0, OBJECT_NAME="ÑUSAT", EPOCH="3/25/2026 1:02:03 PM")])
    (elements,) = read(text.encode("cp1252"))
    assert elements[1:3] == ("ÑUSAT", datetime(2026, 3, 25, 13, 2, 3, tzinfo=UTC))


BAD = {
    "checksum": (edited(4, LINES[4][:68] + str((int(LINES[4][68]) + 1) % 10)), 5),
    "mismatched": (edited(5, LINES[8]), 6),
    "truncated": (edited(5, LINES[5][:50]), 6),
    "collapsed": (edited(4, " ".join(LINES[4].split())), 5),
    "other line": (edited(4, ""), 6),
    "no element lines": ("\n".join(LINES[:7]), 7),
    "damaged": (edited(1, "x" + LINES[1]), 2),
    "day 400": (edited(1, with_checksum(LINES[1][:68].replace("26064", "26400"))), 2),
    "SGP4-XP": (edited(1, with_checksum(LINES[1][:62] + "4" + LINES[1][63:68])), 2),
    "ambiguous date": (
        CSV.replace("2026-03-05T03:00:00.000000", "05/03/2026 03:00"),
        3,
    ),
    "time to the second": (CSV.replace("2026-03-05T03:00:00.000000", "00:00.0"), 3),
    "not a valid date": (CSV.replace("03-05T03", "02-30T03"), 3),
    "cells under a header": (CSV[:-20], 4),
    "record has no BSTAR": (CSV.replace("BSTAR", "DRAG"), 2),
    "must be in deg": (XML.replace("<INCLINATION>", '<INCLINATION units="rad">'), 9),
    "no orbit: 'quota'": (JSON[:-1] + ',\n{"error": "quota"}]', 45),
    "ends inside a record": (KVN[: KVN.rindex("BSTAR") + 26], 41),
    "HTML page.*Busy now": ("<html><style>p{}</style><p>Busy</p> now</html>", 1),
    "no element sets.*try later": ("<reply><error>try later</error></reply>", 1),
    "INCLINATION must be": (as_json([orbit(0, INCLINATION=530)]), 8),
    "ECCENTRICITY must be": (as_xml([orbit(0, ECCENTRICITY=1.2)]), 8),
    "MEAN_MOTION must be": (as_kvn([orbit(0, MEAN_MOTION=-15)]), 6),
    "'nan' is not a number": (as_csv([orbit(0, BSTAR="nan")]), 2),
    "REF_FRAME must be": (KVN.replace("TEME", "GCRF"), 2),
    "has no BSTAR": (KVN.replace("BSTAR", "DRAG", 1), 1),
    "truncated JSON": (JSON[:-2], 43),
    "truncated XML": (XML[:-8], 44),
    "entities are not expanded": ('<!DOCTYPE a [<!ENTITY b "c">]><ndm>&b;</ndm>', 1),
    "HTML page": ("<!DOCTYPE html>\n<html><body>Busy</body></html>", 1),
    "No GP data found": ("No GP data found\n", 1),
    "empty": (" \n", 1),
    "no element sets": ("[]", 1),
    "archive": (gzip.compress(TLE.encode())[:-9], 1),
    "archive in an archive": (gzip.compress(bz2.compress(TLE.encode())), 1),
    "archive of 2 files": (zipped(b"a", b"b"), 1),
    "nested too deeply": ("[" * 100_000, 1),
    "found no TLE or OMM": ("Dear reader,\n", 1),
}


@pytest.mark.parametrize("cause", BAD)
def test_bad_files_name_the_file_the_line_and_the_cause(read, cause):
    content, line = BAD[cause]
    with pytest.raises(ValueError, match=rf"orbits\.dat, line {line}: .*{cause}"):
        read(content)


@pytest.mark.parametrize(
    "cause", ["checksum", "truncated", "other line", "ambiguous date"]
)
def test_bad_records_can_be_skipped_with_a_count(read, cause):
    with pytest.warns(leo.FleetWarning, match="skipped 1 bad"):
        assert read(BAD[cause][0], skip_bad=True) == EXPECTED[::2]


@given(st.sampled_from([TLE, CSV, JSON, XML]), st.floats(0, 1))
def test_a_file_cut_anywhere_is_refused_or_read_correctly(read, text, share):
    try:
        elements = read(text[: int(share * len(text))])
    except ValueError as error:
        assert "orbits.dat, line" in str(error)
    else:
        assert elements == EXPECTED[: len(elements)]


@pytest.mark.parametrize("text", [TLE, CSV, KVN])
def test_a_cut_inside_any_later_record_is_noticed(read, text):
    start = text.rindex("CCSDS" if text is KVN else "TESTSAT-2")
    # What comes after this is a value that SGP4 does not use, or a checksum.
    stop = text.rindex("MEAN_MOTION_DOT") if text is KVN else len(text) - 2
    for end in range(start + 1, stop):
        with pytest.raises(ValueError, match="orbits.dat, line") as error:
            read(text[:end])
        assert "skip_bad" not in str(error.value)


def test_the_rarer_things_that_the_standard_allows(read):
    (leap,) = read(
        as_kvn([orbit(0, EPOCH="2016-12-31T23:59:60.5Z", NORAD_CAT_ID="+07")])
    )
    assert (leap.norad_cat_id, leap.epoch.isoformat()[:22]) == (
        7,
        "2017-01-01T00:00:00.50",
    )
    by_axis = as_kvn([orbit(0, GM="398600.4418 [km**3/s**2]")])
    by_axis = re.sub("MEAN_MOTION  .*", "SEMI_MAJOR_AXIS = 42164.17 [km]", by_axis)
    assert read(by_axis)[0].mean_motion == pytest.approx(86_400 / 86_164.09)
    no_drag = as_kvn([orbit(0, MEAN_ELEMENT_THEORY="SGP", BSTAR="")])
    assert read(no_drag)[0].bstar == 0


@pytest.mark.parametrize(
    ("line", "column", "text"),
    [
        (1, 18, "26064.5       "),
        (1, 18, " 6 64.50000000"),
        (1, 33, "0.00000123"),
        (1, 53, "+12345-3"),
        (1, 53, "-00345+0"),
        (1, 53, " 00000 0"),
        (2, 8, "053.0500"),
        (2, 17, "-10.5000"),
        (2, 26, "   1200"),
        (2, 52, " 2.00563102"),
        (2, 52, "15.050000  "),
    ],
)
def test_columns_are_read_as_sgp4_reads_them(read, line, column, text):
    lines = [each[:68] for each in LINES[:3]]
    lines[line] = lines[line][:column] + text + lines[line][column + len(text) :]
    ours = to_satrec(read("\n".join(lines))[0])
    theirs = twoline2rv(*map(with_checksum, lines[1:]), wgs72)
    for name in "bstar", "inclo", "nodeo", "ecco", "argpo", "mo", "no_kozai":
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), rel=1e-12)
    assert ours.jdsatepoch + ours.jdsatepochF == pytest.approx(
        theirs.jdsatepoch, abs=1e-8
    )


def test_skipping_is_advised_only_when_it_keeps_the_data(read):
    text = as_tle([orbit(index) for index in range(720)])
    dummy = re.sub(r"(?m)(?<=^[12].{67}).", "0", text)
    mangled = text.replace("0012000 ", "001200 ")
    for content, advice in (dummy, "verify_checksums=False"), (mangled, "export it"):
        with pytest.raises(ValueError, match=f"of 720 records.*{advice}") as error:
            read(content)
        assert "skip_bad" not in str(error.value)
    with pytest.raises(ValueError, match="skip_bad=True.*719"):
        read(text.replace("0012000 ", "001200 ", 1))
    with pytest.warns(leo.FleetWarning, match="verify_checksums=False.* 7"):
        read(dummy, skip_bad=True)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, zipped])
def test_the_size_limit_holds_for_the_unpacked_bytes(read, monkeypatch, pack):
    monkeypatch.setattr("leo.fleet.readers.text.MAX_FILE_BYTES", 2**24)
    packed = pack(b" " * (2**24 + 1))
    tracemalloc.start()
    with pytest.raises(ValueError, match="unpacked.*limit"):
        read(packed)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**23


def test_an_oversized_file_is_refused(tmp_path):
    with open(tmp_path / "huge.tle", "wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(ValueError, match="huge.tle.*256 MiB"):
        leo.read_fleet(tmp_path / "huge.tle")


def test_real_files_from_both_providers(snapshots):
    def load(name):
        return read_elements(str(snapshots / name), skip_bad=False)

    rows = (snapshots / "SOURCES.tsv").read_text().splitlines()[1:]
    for name, *_, count, _ in (row.split("\t") for row in rows):
        assert len(load(name)) == int(count)
    assert load("nusat8_celestrak.kvn") == load("nusat8_celestrak.xml")
    assert load("nusat8_spacetrack.json") == load("nusat8_spacetrack.xml")
    pairs = zip(
        load("oneweb_2026-03-26.tle"), load("oneweb_2026-03-26.json"), strict=True
    )
    for tle, omm in pairs:
        assert abs(tle.epoch - omm.epoch).total_seconds() < 1e-3
        assert tle[3:] == pytest.approx(omm[3:], rel=1e-4, abs=1e-7)
