"""What the user fixes of a variogram, and how the rest is fitted."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from ...choices import check_choice
from ...errors import InputError
from .models import MODELS
from .variogram import Variogram, VariogramStructure, check_anisotropy, check_sizes

MODEL_CHOICES = ("auto", *MODELS)
FITS = ("reml", "wls")


@dataclass(frozen=True)
class VariogramSettings:
    """Parameters that are None are fitted. A named model is isotropic unless `angle` or `ratio` is given.

    Attributes:
        model: One of the models of a `Variogram`, or auto for the best by AIC.
        nugget: In the values' unit squared.
        sill: The total, in the same unit.
        range_km: The practical range along the major axis, in km.
        angle: Of the major axis, in degrees clockwise from north.
        ratio: Minor range / major range.
        fit: reml (restricted maximum likelihood) or wls (weighted least squares through the lags).
        start: An earlier fit to much the same data. REML then searches only from there, and auto tests
            only the best model for anisotropy, which is several times quicker.
        nested: Further structures within the sill. They are not fitted, so all else must be given too.

    >>> VariogramSettings("exponential", nugget=0.0).leaves_nothing_open
    False
    >>> VariogramSettings.fixed(Variogram("spherical", 0.02, 0.12, 200)).leaves_nothing_open
    True
    """

    model: str = "auto"
    nugget: float | None = None
    sill: float | None = None
    range_km: float | None = None
    angle: float | None = None
    ratio: float | None = None
    fit: Literal["reml", "wls"] = "reml"
    start: Variogram | None = None
    nested: tuple[VariogramStructure, ...] = ()

    def __post_init__(self) -> None:
        check_choice("MODEL", self.model, MODEL_CHOICES)
        check_sizes(self.nugget, self.sill, self.range_km)
        check_anisotropy(self.angle, self.ratio)
        check_choice("FIT", self.fit, FITS)
        if self.nested and not self.leaves_nothing_open:
            raise InputError(
                "A variogram with nested structures cannot be fitted. "
                "Give its MODEL, NUGGET, SILL and RANGE_KM, and both or neither of ANGLE and RATIO."
            )

    @classmethod
    def fixed(cls, variogram: Variogram) -> VariogramSettings:
        """Settings that use this variogram as it is."""
        return cls(**vars(variogram))

    @property
    def leaves_nothing_open(self) -> bool:
        """Whether there is nothing to fit or to choose."""
        sizes_known = None not in (self.nugget, self.sill, self.range_km)
        anisotropy_known = self.ratio == 1 or (self.angle is None) == (self.ratio is None)
        return self.model != "auto" and sizes_known and anisotropy_known

    @property
    def anisotropy_unstated(self) -> bool:
        """Whether neither angle nor ratio is given."""
        return self.angle is None and self.ratio is None
