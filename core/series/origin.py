"""What a station's speeds are and where they were measured, which its outputs carry on."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..records.basis import Basis
from ..records.record import SpeedKind, StationRecord


@dataclass(frozen=True)
class Origin:
    """None stands for unknown."""

    basis: Basis = field(default_factory=Basis)
    maxima: str = ""
    """Where the series is of each period's highest value, "monthly" or "annual"; else empty."""
    kind: SpeedKind | None = None
    elevation: float | None = None
    air_density: float | None = None
    shear: float | None = None
    """The exponent, if it was measured."""

    @classmethod
    def of(cls, given: StationRecord, aggregated: StationRecord, aggregation: str) -> Origin:
        maxima = aggregation.partition("_")[0] if aggregation.endswith("max") else ""
        return cls(
            Basis.of(given, aggregation),
            maxima,
            aggregated.kind or ("maximum" if maxima else None),
            given.elevation,
            given.air_density,
            given.shear.exponent if given.shear.source == "measured" else None,
        )

    @property
    def words(self) -> str:
        """
        >>> Origin(Basis("daily mean", "days", 50.0)).words, Origin(Basis("gust"), "annual").words
        ('daily means at 50 m', 'annual maxima of gusts at an unknown height')
        """
        values = f"{self.basis.value}s".replace("maximums", "maxima")
        highest = f"{self.maxima} maxima of " if self.maxima else ""
        return highest + values + (self.basis.at_height or " at an unknown height")

    def as_columns(self) -> dict[str, object]:
        """Under the names by which records are read."""
        return {
            "height": self.basis.height,
            "kind": self.kind,
            "elevation": self.elevation,
            "air_dens": self.air_density,
            "shear": self.shear,
        }
