import numpy as np
from scipy.stats import gamma

import leo

from . import every_state, layer


def shared_sky(figure):
    figure.set(n="10,000", users="20,000")
    # The page uses a closed form. Here we average over the cells' areas.
    busy = 1 - gamma(3.5, scale=1 / 3.5).expect(lambda area: np.exp(-2 * area))
    link = leo.Link(fading=None, interference=leo.Interference(1 / busy, -20))
    rate = leo.rate(leo.Uniform(10_000, 500), leo.User(), link)
    figure.says("busy #% of the time", 100 * busy)
    figure.says("gets # bit/s/Hz", busy / 2 * rate)

    assert "Idle cell" in figure.element.locator(".live-legend").inner_text()
    for controls, sentence, (_, chart) in every_state(figure):
        alone, shared = layer(chart, "Alone, all sending"), layer(chart, "Shared")
        here = shared["x"].index(int(controls["n"].replace(",", "")))
        is_above = shared["y"][here] > alone["y"][here]
        assert ("idle ones are silent" in sentence) == is_above
