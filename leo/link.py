"""The radio link: the SNR's distribution at a given distance (Chapters 2 and 11)."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import Boltzmann, speed_of_light

from .fading import Fading, FadingLike, Rician, as_fading
from .fading.capacity import mean_log
from .geometry import User
from .legacy.late_fields import LateField
from .numerics.parameters import (
    Array,
    Model,
    Numeric,
    common_shape,
    instance,
    number,
    plain,
)
from .numerics.progress import warn
from .numerics.quadrature import widened
from .numerics.sweeps import each_case
from .numerics.units import (
    warn_of_distance,
    warn_of_linear,
    warn_of_radians,
    warn_of_slip,
)
from .own_link import HUGE_DB, OwnLaw

METRES_PER_KM = 1000.0
_TABLE_I_FADING = Rician(100)
_NO_MINUS = "as if it has lost its minus sign"


def from_db(value_db: Numeric) -> Numeric:
    return 10 ** (value_db / 10)


def to_db(value: Numeric) -> Numeric:
    return 10 * np.log10(value)


@dataclass(frozen=True, eq=False)
class Interference(Model, LateField):
    """The other satellites, as heard on the downlink (Chapter 14).

    Each is on the user's channel with probability 1 / `channels`, independently, and
    arrives with the link's power and path loss and with its own draw of the fading.

    Args:
        channels: The number of channels, at least 1.
        gain_db: An interferer's antenna gains against the server's, in dB: the side
            lobes, so usually negative.
        fading: The interferers' law, as for `Link`. None means the link's own law, and
            `NoFading()` no fading.
        min_elevation_deg: The elevation above which the others are heard, from 0 to
            below 90. None means the user's mask, which the server must clear anyway.
    """

    channels: Numeric = 1
    gain_db: Numeric = 0
    fading: Fading | None = None
    min_elevation_deg: Numeric | None = field(default=None, kw_only=True)
    _LATE = "min_elevation_deg", 3, ()

    if TYPE_CHECKING:

        def __init__(
            self,
            channels: ArrayLike = 1,
            gain_db: ArrayLike = 0,
            fading: FadingLike = None,
            min_elevation_deg: ArrayLike | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        self.check_field("channels", 1, ends="[)")
        self.check_field("gain_db", -1000, 100, "[]")
        warn_of_slip("gain_db", self.gain_db, self.gain_db > 10, _NO_MINUS)
        warn_of_linear("gain_db", self.gain_db, 0.1, "like a ratio, and not dB")
        if self.fading is not None:
            self.set_field("fading", as_fading(self.fading))
        if self.min_elevation_deg is not None:
            self.check_field("min_elevation_deg", 0, 90, "[)")
            warn_of_radians(min_elevation_deg=self.min_elevation_deg)
        common_shape(self)


@dataclass(frozen=True, eq=False)
class Link(Model, LateField):
    """SNR = power * G * (r / 1 m)^-alpha / noise: Eq. (4), with Table I's defaults.

    For any other law of the distance, subclass it and write `snr_db`.

    Args:
        power_w: The transmit power in W.
        noise_dbm: The noise power in dBm.
        path_loss_exponent: The exponent alpha, up to 10. Free space has 2.
        fading: The law of the power gain G: one of leo's, None for no fading, or a
            continuous `scipy.stats` distribution or random variable.
        interference: An `Interference`, with which the metrics use the SINR.

    >>> import leo
    >>> round(leo.Link().snr_db(distance_km=500), 1)
    19.0
    """

    power_w: Numeric = 10
    noise_dbm: Numeric = -93
    path_loss_exponent: Numeric = 2
    fading: Fading = _TABLE_I_FADING
    interference: Interference | None = field(default=None, kw_only=True)
    _LATE = "interference", 4, Interference

    if TYPE_CHECKING:

        def __init__(
            self,
            power_w: ArrayLike = 10,
            noise_dbm: ArrayLike = -93,
            path_loss_exponent: ArrayLike = 2,
            fading: FadingLike = _TABLE_I_FADING,
            interference: Interference | None = None,
        ) -> None: ...

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        for method in "gain_needed", "reach_km", "mean_capacity":
            if method in vars(cls) and cls.snr_db is Link.snr_db:
                warn(
                    f"{cls.__name__} has its own {method}(), which simulate and some "
                    "metrics ignore. To change the SNR, write snr_db()."
                )

    def __post_init__(self) -> None:
        self.check_field("power_w", 0)
        self.check_field("noise_dbm", -1000, 1000, "[]")
        warn_of_slip("noise_dbm", self.noise_dbm, self.noise_dbm > 40, _NO_MINUS)
        warn_of_linear("noise_dbm", self.noise_dbm, 1e-3, "like watts")
        self.check_field("path_loss_exponent", 0, 10, "(]")
        self.set_field("fading", as_fading(self.fading))
        if self.interference is not None:
            instance("interference", self.interference, Interference)
        common_shape(self)

    @classmethod
    def from_budget(
        cls,
        *,
        eirp_dbw: ArrayLike,
        g_over_t_db_k: ArrayLike,
        frequency_hz: ArrayLike,
        bandwidth_hz: ArrayLike,
        losses_db: ArrayLike = 0,
        fading: FadingLike = _TABLE_I_FADING,
        interference: Interference | None = None,
        **own_fields: Any,
    ) -> Self:
        """A free-space link: SNR = EIRP (G/T) (wavelength / 4 pi r)^2 / (k B L).

        Args:
            eirp_dbw: The transmit power times its antenna's gain, in dBW.
            g_over_t_db_k: The receive antenna's gain over its temperature, in dB/K.
            frequency_hz: The carrier frequency in Hz.
            bandwidth_hz: The channel's bandwidth in Hz.
            losses_db: All other losses, in dB.
            fading: As for `Link`.
            interference: As for `Link`.
            own_fields: The further fields of a subclass of yours, by name.

        Returns:
            A link whose `power_w` is the power received at 1 m and whose `noise_dbm` is
            the noise, both per kelvin of system temperature (Chapter 11).
        """
        eirp = number("eirp_dbw", eirp_dbw, -500, 500)
        merit = number("g_over_t_db_k", g_over_t_db_k, -500, 500)
        frequency = number("frequency_hz", frequency_hz, 0)
        bandwidth = number("bandwidth_hz", bandwidth_hz, 0)
        losses = number("losses_db", losses_db, 0, 500, "[)")
        common_shape(
            eirp_dbw=eirp,
            g_over_t_db_k=merit,
            frequency_hz=frequency,
            losses_db=losses,
            bandwidth_hz=bandwidth,
        )
        warn_of_slip("frequency_hz", frequency, frequency < 1e6, "like GHz or MHz")
        # A few hundred hertz is a real channel below 1 GHz, and 1 Hz gives C/N0.
        fits_as_mhz = (frequency >= 1e9) & (
            bandwidth < np.minimum(frequency / 4e6, 3000)
        )
        narrow = ((bandwidth < 100) | fits_as_mhz) & (bandwidth != 1)
        wide = (bandwidth > frequency) & (frequency >= 1e6)
        warn_of_slip("bandwidth_hz", bandwidth, wide, "wider than its carrier")
        warn_of_slip("bandwidth_hz", bandwidth, narrow, "like MHz")
        spreading = (speed_of_light / (4 * np.pi * frequency)) ** 2
        power_w = from_db(eirp + merit - losses) * spreading
        link = cls(power_w, to_db(Boltzmann * bandwidth) + 30, 2, fading, **own_fields)
        if interference is not None:
            instance("interference", interference, Interference)
            link.set_field("interference", interference)
            common_shape(link)
        return link

    def snr_db(self, distance_km: ArrayLike) -> Numeric:
        """The SNR at a distance when G = 1.

        Args:
            distance_km: The distance to the satellite in km.

        Returns:
            The SNR in dB.
        """
        distance_km = number("distance_km", distance_km, 0, ends="(]")
        common_shape(self, distance_km=distance_km)
        warn_of_distance(distance_km)
        return PowerLaw(self).snr_db(distance_km)

    def has_own_law(self) -> bool:
        """Has a subclass replaced the power law, and so lost its shortcuts?"""
        law = "snr_db", "path_loss_ratio", "gain_needed"
        return any(getattr(type(self), name) is not getattr(Link, name) for name in law)

    def gives_one_number(self) -> bool:
        return law_of(self).gives_one_number()

    def checked_snr_db(self, distance_km: Numeric) -> Numeric:
        """`snr_db` as the metrics need it: one finite value for each distance."""
        return law_of(self).snr_db(distance_km)

    def path_loss_ratio(self, distance_ratio: Numeric) -> Array:
        """How many times weaker a signal is from so many times as far."""
        return np.asarray(distance_ratio) ** self.path_loss_exponent

    def gain_needed(self, distance_km: Numeric, threshold_db: Numeric) -> Array:
        """The gain at which the SNR equals the threshold: T r^alpha noise / power."""
        km, further_loss = law_of(self).scaled_from(distance_km)
        short_db = np.clip(threshold_db - self.checked_snr_db(km), -HUGE_DB, HUGE_DB)
        return np.asarray(from_db(short_db) * further_loss)

    def reach_km(self, gain: Numeric, threshold_db: Numeric) -> Array:
        """The inverse of `gain_needed`: how far this gain meets the threshold."""
        return law_of(self).reach_km(gain, threshold_db)

    def interferers(self) -> tuple[Numeric, Numeric, Fading]:
        """Another satellite's chance to be on the channel, its linear gain, its law."""
        others = self.interference
        if others is None:
            return 0.0, 0.0, self.fading
        return (
            1 / others.channels,
            from_db(others.gain_db),
            others.fading or self.fading,
        )

    def heard_above_deg(self, user: User) -> float:
        """The elevation above which a single user hears the other satellites."""
        own = self.interference.min_elevation_deg if self.interference else None
        return float(user.min_elevation_deg if own is None else own)

    def mean_capacity(self, distance_km: Array, curves: dict | None = None) -> Array:
        """E[log2(1 + SNR)] over the fading, in bit/s/Hz, at each distance."""
        distance_km = np.asarray(distance_km)
        return self.mean_capacity_at(self.checked_snr_db(distance_km), curves)

    def mean_capacity_at(self, snr_db: Numeric, curves: dict | None = None) -> Array:
        """The same, given the SNR when G = 1."""
        log_snr = snr_db * (np.log(10) / 10)
        mean = partial(mean_log, curves={} if curves is None else curves)
        return each_case(mean, log_snr, self.fading) / np.log(2)


def law_of(link: Link) -> PowerLaw | OwnLaw:
    """All that depends on how the SNR changes with distance is chosen here."""
    return OwnLaw(link) if link.has_own_law() else PowerLaw(link)


class PowerLaw(NamedTuple):
    """Eq. (4), and the shortcuts that it allows: the SNR only falls, and smoothly."""

    link: Link

    def gives_one_number(self) -> bool:
        """It reads none of a subclass's lists, so they cannot be its tables."""
        return False

    def snr_db(self, distance_km: Numeric) -> Numeric:
        with np.errstate(over="ignore", divide="ignore"):
            loss_db = to_db(self.link.path_loss_ratio(distance_km * METRES_PER_KM))
        return plain(to_db(self.link.power_w) + 30 - self.link.noise_dbm - loss_db)

    def scaled_from(self, distance_km: Numeric) -> tuple[Numeric, Numeric]:
        """Where to ask for the SNR, and how many times weaker it is at the distance."""
        return 1, self.link.path_loss_ratio(distance_km)

    def reach_km(self, gain: Numeric, threshold_db: Numeric) -> Array:
        with np.errstate(over="ignore"):
            surplus = gain / self.link.gain_needed(1, threshold_db)
            return surplus ** (1 / self.link.path_loss_exponent)

    def monotone(self, edges: Array) -> Array:
        """Edges between which the SNR only falls, or only rises."""
        return edges

    def where_fading_decides(self, edges: Array, threshold_db: Array) -> Array:
        """The edges, cut to where the weakest gain fails but the strongest passes."""
        edges = widened(edges)
        sure_km, hopeless_km = (
            np.clip(self.link.reach_km(gain, threshold_db), edges[:, :1], edges[:, -1:])
            for gain in self.link.fading.support()
        )
        return np.clip(edges, sure_km, hopeless_km)

    def rings(self, edges_km: Array) -> Array:
        """The edges of rings of interferers, across which the SNR changes gently."""
        return edges_km

    def received_w(self, gain: Array, km: Array) -> Array:
        """For `simulate`, which checks the metrics and so uses none of the above."""
        return self.link.power_w * gain * (1000 * km) ** -self.link.path_loss_exponent
