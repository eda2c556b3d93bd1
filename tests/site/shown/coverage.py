import re

import numpy as np
from scipy import stats

import leo

from . import every_state, layer


def rician_arrow(figure):
    figure.set(k="0")
    figure.says("for #% of the time", 100 * (1 - np.exp(-0.5)))
    figure.set(k="10", moment="7")
    figure.says("for #% of the time", 100 * stats.ncx2.cdf(0.5 * 22, 2, 20))

    for _, _, (plane, chart) in every_state(figure):
        now = next(each for each in chart["layers"] if each["kind"] == "text")
        for panel, drawn in (plane, layer(plane, "Echoes")), (chart, now):
            for axis in "xy":
                low, high = panel["frame"][axis]["limits"]
                assert low < min(drawn[axis]) and max(drawn[axis]) < high


def pass_or_fail(figure):
    figure.set(threshold="7 dB", n="300", fading="Rayleigh")
    sky, user = leo.Uniform(300, 500), leo.User()
    covered = leo.coverage(sky, user, leo.Link(fading=leo.Rayleigh()), 7)
    figure.says("gives #%", 100 * covered)
    figure.says("ceiling of #%", 100 * leo.visibility(sky, user))

    # The sample is even, so luck never lifts it past the ceiling or far from the curve.
    for _, sentence, _ in every_state(figure):
        count = int(sentence.split()[0])
        formula, ceiling = (2 * float(x) for x in re.findall(r"([\d.]+)%", sentence))
        assert count <= ceiling + 0.6, sentence  # both are rounded
        assert abs(count - formula) < 3, sentence
