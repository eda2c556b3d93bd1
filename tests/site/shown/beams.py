import numpy as np
from scipy.special import j0

from . import every_state


def beam_map(figure):
    figure.set(colours="3", spacing="50 km", power="\N{MINUS SIGN}10 dB")

    # Case 9's budget, with the range from vectors and the disc summed ring by ring.
    wavelength, rings = 0.299792458 / 2, (np.arange(2000) + 0.5) / 2000
    steps = [(i, j) for i in range(-6, 7) for j in range(-6, 7) if abs(i + j) <= 6]
    aims = np.array([(i + j / 2, j * 3**0.5 / 2) for i, j in steps if (i - j) % 3 == 0])

    def signal_and_interference(north_km):
        angle = north_km / 6371
        sight = np.array([0, 6371 * np.sin(angle), 6371 * np.cos(angle) - 6971])
        km = np.linalg.norm(sight)
        offsets = np.linalg.norm(sight[:2] / km - aims * 50 / 600, axis=1)
        field = j0(np.outer(2 * np.pi / wavelength * offsets, rings)) @ rings / 1000
        loss_db = 20 * np.log10(4000 * np.pi * km / wavelength)
        snr = field**2 * 10 ** ((24 - 60 - 31.6 + 228.6 - loss_db) / 10)
        return snr.max(), snr.sum() - snr.max()

    signal, leak = signal_and_interference(0)
    figure.says("is # dB at a centre", 10 * np.log10(signal / (1 + leak)))
    signal, leak = signal_and_interference(50 / 3**0.5)
    figure.says("and # dB at a corner", 10 * np.log10(signal / (1 + leak)))
    figure.says("past # dB", 10 * np.log10(signal / leak))

    # Every dark marker lies on a larger white disc, whatever the shade under it.
    for _, _, (ground, _) in every_state(figure):
        discs, *markers = (each for each in ground["layers"] if each["kind"] == "dots")
        assert discs["look"]["colour"] == "#ffffff"
        assert sum(len(each["x"]) for each in markers) == len(discs["x"])
        assert max(each["look"]["size"] for each in markers) < discs["look"]["size"]
