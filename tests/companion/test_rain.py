import sys

import numpy as np
import pytest

from leo.companion import rain


def test_the_table_has_every_city_and_runs_the_right_way():
    table = rain.recorded()
    assert list(table["cities"]) == list(rain.CITIES)
    for city in table["cities"].values():
        low, high = (np.array(city["loss_db"][ghz]) for ghz in ("12", "20"))
        assert low.shape == (len(table["percents"]), len(table["elevations_deg"]))
        assert np.all(high > low) and np.all(low[:, 0] > low[:, -1])
        assert np.all(np.diff(low[3:], axis=0) < 0)  # rarer rain is heavier


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="itur is pinned only for Linux")
def test_the_table_is_what_itur_computes():
    for name, city in rain.computed()["cities"].items():
        stored = rain.recorded()["cities"][name]["loss_db"]
        for ghz, loss_db in city["loss_db"].items():
            np.testing.assert_allclose(loss_db, stored[str(ghz)], atol=0.011)
