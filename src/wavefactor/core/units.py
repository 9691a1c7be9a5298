"""The names of units in labels: SI, or samples where a step is unknown."""

from dataclasses import dataclass

from wavefactor.core.scan import Scan


@dataclass(frozen=True)
class Units:
    length: str = "m"
    time: str = "s"

    @classmethod
    def of(cls, scan: Scan) -> "Units":
        has_length = any(known is not None for known in (scan.dx, scan.positions, scan.points))
        has_time = scan.dt is not None or scan.frequencies is not None
        # A single field has no time step to miss.
        has_time |= scan.values.shape[2:] == (1,)
        return cls("m" if has_length else "spacing", "s" if has_time else "sample")

    @property
    def frequency(self) -> str:
        return "Hz" if self.time == "s" else f"cycles/{self.time}"

    @property
    def wavenumber(self) -> str:
        return f"rad/{self.length}"

    @property
    def speed(self) -> str:
        return f"{self.length}/{self.time}"

    def caveats(self) -> list[str]:
        """A sentence for each step that is unknown."""
        caveats = []
        if self.length != "m":
            caveats.append(
                "The distance between sensors is unknown, so lengths are in samples (sensor "
                "spacings), not metres; give --dx."
            )
        if self.time != "s":
            caveats.append(
                "The time step is unknown, so times are in samples and frequencies in cycles per "
                "sample, not Hz; give --dt."
            )
        return caveats


SI = Units()
