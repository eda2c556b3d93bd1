"""Run pages with many random givens: `python tests/notebooks/draws.py 20 coverage`."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

sys.path += [str(Path(__file__).parents[2] / f"book/{x}") for x in ("_ext", "_tools")]

from pages import WITH_GIVENS, drawn_change, run_all  # noqa: E402


def fails(name, seed):
    change, start, fault = drawn_change(name, seed), time.monotonic(), ""
    with tempfile.TemporaryDirectory() as folder:
        try:
            run_all(name, Path(folder), change)
        except AssertionError as error:
            fault = f"FAILS with {change.splitlines()}\n{str(error)[-900:]}"
    print(f"{name}, seed {seed}, {time.monotonic() - start:.0f} s", fault, flush=True)
    return bool(fault)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("draws", type=int, help="how many for each page")
    parser.add_argument("pages", nargs="*", default=WITH_GIVENS)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    asked = parser.parse_args()
    seeds = range(asked.first, asked.first + asked.draws)
    failed = [fails(name, seed) for name in asked.pages for seed in seeds]
    print(f"{sum(failed)} of {len(failed)} draws fail.")
    sys.exit(any(failed))
