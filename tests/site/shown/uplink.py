import numpy as np

from . import every_state, layer


def crowded_beam(figure):
    figure.set(others="2", power="13 dBm")
    free_space_db = 32.448 + 20 * np.log10(600 * 2000)
    snr_db = -17 + 1.1 - free_space_db - 5.3 + 228.599 - 10 * np.log10(360e3)
    snr = 10 ** (snr_db / 10)
    figure.says("SINR is # dB", 10 * np.log10(snr / (1 + 2 * snr)))
    figure.says("room for # others", 0)

    for controls, _, (ground, _) in every_state(figure):
        senders, radius = (
            layer(ground, "Other sender"),
            layer(ground, "Footprint")["x"][0],
        )
        out = np.hypot(senders["x"], senders["y"]) / radius
        for reach in 1, 3:  # the footprint, and the widest circle on the map
            assert (
                abs(np.sum(out < reach) - float(controls["others"]) * reach**2) <= 0.5
            )
