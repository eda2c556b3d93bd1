"""Print each benchmark as a row of a Markdown table; exit with 1 on a missed target."""

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import leo
from leo.companion.synthetic import write_omm
from leo.numerics.parameters import Array, Numeric

from . import baselines, maps, whole_sky
from .measuring import Row, duration, faster, memory, timed

USER, LINK = leo.User(0, baselines.MASK_DEG), leo.Link()
WALKER = leo.Walker(1584, 550, 53, planes=72, phasing=39)
DISTANCES_KM = np.linspace(300, 1900, 1601)
SUBSET = slice(12, None, 25)


def coverage_sweep(n: Any, altitude: Any, threshold: Any) -> Any:
    return leo.coverage(leo.Uniform(n, altitude), USER, LINK, threshold)


def rate_sweep(n: Any, altitude: Any, power: Any) -> Any:
    return leo.rate(leo.Uniform(n, altitude), USER, leo.Link(power))


def against_quad() -> Iterator[Row]:
    sizes, altitudes = np.linspace(50, 2000, 1000), np.linspace(300, 2000, 1000)
    thresholds = 439, 500, np.linspace(-10, 30, 1000)
    lean = partial(baselines.coverage, lean=True)
    cases: list[tuple[str, Any, Any, Any]] = [
        ("Coverage over threshold", coverage_sweep, baselines.coverage, thresholds),
        (
            "Coverage over altitude",
            coverage_sweep,
            baselines.coverage,
            (439, altitudes, 10),
        ),
        ("Coverage over N", coverage_sweep, baselines.coverage, (sizes, 500, 10)),
        (
            "Coverage over threshold, baseline on bare `chndtr`",
            coverage_sweep,
            lean,
            thresholds,
        ),
        (
            "Rate over power",
            rate_sweep,
            baselines.rate,
            (439, 500, np.geomspace(0.1, 1e3, 1000)),
        ),
        ("Rate over altitude", rate_sweep, baselines.rate, (439, altitudes, 10)),
        ("Rate over N", rate_sweep, baselines.rate, (sizes, 500, 10)),
    ]
    for case, ours, theirs, grid in cases:
        seconds, values = timed(partial(ours, *grid), 7)
        subset = [column[SUBSET] for column in np.broadcast_arrays(*grid)]
        pointwise = np.vectorize(theirs, otypes=[float])
        slow, expected = timed(partial(pointwise, *subset))
        scale = expected if ours is rate_sweep else 1
        error = np.abs((values[SUBSET] - expected) / scale).max()
        slow *= len(values) / len(expected)
        yield faster(
            case,
            seconds,
            slow,
            f"{error:.0e} from `quad`",
            0 if theirs is lean else 300,
        )


def cdf_of(samples: Array) -> Array:
    return np.searchsorted(np.sort(samples), DISTANCES_KM, "right") / len(samples)


def gap(first: Numeric, second: Numeric) -> str:
    return f"{np.abs(first - second).max():.2g}"


def against_stepping(folder: Path) -> Iterator[Row]:
    write_omm(WALKER, folder / "walker.csv")
    orbits = leo.read_fleet(folder / "walker.csv").orbits
    seconds, cdf = timed(lambda: leo.distance_cdf(WALKER, USER, DISTANCES_KM), 7)
    run = leo.simulate(WALKER, USER, LINK, 1_000_000, seed=0)
    truth = cdf_of(run.distance_km)
    # Steppers are judged against their own converged orbits, so only sampling counts.
    converged = cdf_of(orbits.nearest_km(0, baselines.MASK_DEG, 2000))
    stepping = orbits.satrecs, orbits.satrecs[0].jdsatepoch, 6378.137
    sgp4_seconds, stepped = timed(partial(baselines.stepped_distances, *stepping))
    skyfield_seconds, viewed = timed(
        partial(baselines.skyfield_distances, *stepping), 1
    )
    ours = f"{gap(cdf, truth)} from 10⁶ snapshots"
    for name, slow, samples, target in [
        ("`SatrecArray`", sgp4_seconds, stepped, 25),
        ("Skyfield", skyfield_seconds, viewed, 0),
    ]:
        error = f"{ours}; stepping {gap(cdf_of(samples), converged)}"
        yield faster(f"Walker CDF against {name}", seconds, slow, error, target)

    sky, users = leo.Inclined(1584, 550, 53), leo.User(np.linspace(-90, 90, 181))
    seconds, covered = timed(lambda: leo.coverage(sky, users, LINK, 10))
    latitudes = np.array([0, 53, 60])
    exact = np.vectorize(baselines.inclined_coverage)(latitudes)
    error = f"{gap(covered[90 + latitudes], exact)} from `quad` at 0°, 53° and 60°"
    yield faster(
        "`Inclined` at 181 latitudes against `SatrecArray`",
        seconds,
        sgp4_seconds,
        error,
        1,
    )


def fleet_cdf(path: Path) -> tuple[leo.Fleet, Numeric]:
    fleet = whole_sky.read_quietly(path)
    return fleet, leo.distance_cdf(fleet, USER, DISTANCES_KM)


def real_fleet(path: Path) -> Iterator[Row]:
    seconds, (fleet, cdf) = timed(partial(fleet_cdf, path))
    satrecs, start_jd = (
        fleet.orbits.satrecs,
        fleet.start.timestamp() / 86_400 + 2440587.5,
    )
    slow, stepped = timed(
        partial(baselines.stepped_distances, satrecs, start_jd, 6378.137), 2
    )
    converged = cdf_of(fleet.orbits.nearest_km(0, baselines.MASK_DEG, 6007))
    error = f"{gap(cdf, converged)}; stepping {gap(cdf_of(stepped), converged)}"
    case = f"Read {len(fleet):,} satellites ({path.stem}) and find one CDF"
    yield faster(f"{case}, against `SatrecArray`", seconds, slow, error, 5)
    further = timed(lambda: leo.distance_cdf(fleet, leo.User(30), DISTANCES_KM), 1)[0]
    yield Row(
        "A further latitude",
        f"{further / seconds:.2f}× the time",
        duration(further),
        duration(seconds),
    )
    yield memory("Peak memory of that fleet", fleet_cdf, path)


def swept(points: int) -> Any:
    return coverage_sweep(439, np.linspace(300, 2000, points), 10)


def scaling() -> Iterator[Row]:
    def rate_of(sky: leo.Sky) -> Callable[[], Any]:
        return partial(leo.rate, sky, USER, LINK)

    pairs: list[tuple[str, Any, Any]] = [
        ("sweep", partial(swept, 10_000), partial(swept, 100_000)),
        (
            "satellites, `Inclined`",
            rate_of(leo.Inclined(1584, 550, 53)),
            rate_of(leo.Inclined(15_840, 550, 53)),
        ),
        (
            "satellites per plane, `Walker`",
            rate_of(WALKER),
            rate_of(leo.Walker(15_840, 550, 53, 72, 39)),
        ),
        (
            "planes, `Walker`",
            rate_of(WALKER),
            rate_of(leo.Walker(15_840, 550, 53, 720, 39)),
        ),
        (
            "planes, `Rings` star",
            rate_of(leo.Rings(648, 1200, 87.9, 12, pattern="star")),
            rate_of(leo.Rings(6480, 1200, 87.9, 120, pattern="star")),
        ),
    ]
    for case, small, large in pairs:
        after, before = timed(large)[0], timed(small)[0]
        result, times = (
            f"{after / before:.1f}× the time",
            map(duration, (after, before)),
        )
        row = Row(f"Ten times the {case}", result, *times)
        yield row._replace(missed="about 10× the time" if after > 12 * before else "")
    yield memory("Peak memory of a million-point sweep", swept, 1_000_000)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.run", description=__doc__
    )
    parser.add_argument("fleet", nargs="?", type=Path, help="a real Starlink file")
    fleet = parser.parse_args().fleet
    print("| Case | Result | `leo` | Baseline | Largest error |\n" + "| --- " * 5 + "|")
    missed = False
    with tempfile.TemporaryDirectory() as name:
        if fleet is None:
            fleet = Path(name) / "synthetic.csv"
            write_omm(leo.Walker(10_744, 550, 53, planes=136, phasing=1), fleet)
        for group in (
            against_quad(),
            against_stepping(Path(name)),
            scaling(),
            real_fleet(fleet),
            whole_sky.against_a_stepped_day(Path(name), fleet),
            whole_sky.timing(Path(name)),
            whole_sky.against_simulation(),
            whole_sky.against_the_nearest(),
            maps.against_a_finer_search(),
        ):
            for row in group:
                print(f"| {' | '.join(row[:5])} |", flush=True)
                if row.missed:
                    missed = True
                    print(f"MISSED the target of {row.missed}", file=sys.stderr)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
