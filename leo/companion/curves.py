"""The closing page's curves: `python -m leo.companion.curves TABLE.json` remakes them.

That takes about a quarter of an hour. For the book's radio and coverage, the size that
`fleet_for` finds depends on the traffic only through MD/Q, so one curve serves for each
map and band. A country's capacity needs only its helpers and its areas.
"""

import argparse
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

import leo

from ..numerics.progress import progress
from . import capacity, countries, records, survey
from .briefs import Brief, Radio
from .plans import GBPS_PER_KM2, Plan, Planner

BRIEF = Brief(2_000_000, 20, 55, altitude_km=680, mask_deg=25, coverage=0.999)
LINK = leo.Link.from_budget(
    eirp_dbw=36,
    g_over_t_db_k=9,
    frequency_hz=12e9,
    bandwidth_hz=250e6,
    losses_db=5,
    fading=leo.NoFading(),
)
RADIO = Radio(LINK, threshold_db=8, beams=16, beam_mbps=250 * np.log2(1 + 10**0.8))
MAPS, LATITUDES_DEG = ("Even", "Rural", "Urban"), range(10, 91, 5)
TRAFFIC_GBPS = np.geomspace(1e2, 1e9, 71)
FLEETS = "Starlink", "OneWeb"
# The chapter's and the recipe's traffic, by band. They are stored exactly.
_EXAMPLES_MBPS = {55: 2_000_000 * 20, 60: 500_000 * 50}
_STRAIGHT = 0.005  # a piece is done if its middle is this close to its chord


def curve(kind: str, latitude_deg: int) -> dict[str, Any]:
    """Plans along MD/Q, so close together that a straight line joins each two."""
    planner = Planner(BRIEF._replace(latitude_deg=latitude_deg), RADIO, kind)
    users_each = RADIO.beams * RADIO.beam_mbps / BRIEF.demand_mbps
    plans: dict[float, Plan] = {}

    def size(full_satellites: float) -> int:
        if full_satellites not in plans:
            plans[full_satellites] = planner.plan(max(full_satellites * users_each, 1))
        return plans[full_satellites].satellites

    def refine(low: float, high: float) -> None:
        middle = round(float(np.sqrt(low * high)) if low else high / 2, 1)
        chord = np.interp(middle, [low, high], [size(low), size(high)])
        # Rounding each shell up adds a few satellites of noise.
        if abs(size(middle) - chord) > _STRAIGHT * chord + 2 and high > 1.1 * low + 1:
            refine(low, middle)
            refine(middle, high)

    slope = planner.search.for_traffic.satellites.sum()
    corner = round(size(0) / slope)  # where the traffic alone needs as many
    for low, high in pairwise([0, 1, 2, 4, 16, 256]):
        refine(low * corner, high * corner)
    if latitude_deg in _EXAMPLES_MBPS:
        size(round(_EXAMPLES_MBPS[latitude_deg] / BRIEF.demand_mbps / users_each, 1))
    along = sorted(plans)
    beyond = [planner.beyond_spectrum(1000 * x, GBPS_PER_KM2) for x in TRAFFIC_GBPS]
    return {
        "full_satellites": along,
        "tilts_deg": planner.tilts_deg.tolist(),
        "shells": [
            [plans[x].shells.get(t, 0) for t in planner.tilts_deg] for x in along
        ],
        "for_coverage": plans[0].for_coverage,
        "for_traffic": round(slope, 4),
        "beyond_spectrum": records.listed(beyond),
    }


def stored_fleet(name: str) -> tuple[leo.Shells, float]:
    """Chapter 12's shells of a real fleet, and the mask that it uses for them."""
    record = survey.recorded()[name]
    shells = [leo.Inclined(*shell) for shell in record["shells"]]
    return leo.Shells(shells), record["mask_deg"]


def limits(land: countries.Country, sky: leo.Sky, mask_deg: float) -> list[list[float]]:
    """The terms of Eq. (19.8): the helpers of some parts, and the area of the rest."""
    user = leo.User(0, mask_deg)
    terms = [[0, land.area_km2]]
    for region, rest_km2 in capacity.growing_regions(land):
        terms.append([capacity.mean_helpers(sky, user, region), rest_km2])
    return records.listed(terms, 3)


def every_limit() -> dict[str, Any]:
    found = {}
    for name in FLEETS:
        fleet = stored_fleet(name)
        found[name] = {x.code: limits(x, *fleet) for x in countries.every_country()}
    return found


def recorded() -> dict[str, Any]:
    """Its "sizes" have names such as "Urban 55". Its "limits" are by fleet and code."""
    return records.read("curves.json")


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m leo.companion.curves", None, __doc__)
    parser.add_argument("table", type=Path, help="the JSON file to write")
    table = parser.parse_args().table
    cases = [(kind, latitude) for kind in MAPS for latitude in LATITUDES_DEG]
    found = {f"{k} {x}": curve(k, x) for k, x in progress(cases, "sizing")}
    records.write(table, {"sizes": found, "limits": every_limit()})
