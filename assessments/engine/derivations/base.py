from typing import ClassVar

from assessments.engine.questions import Part
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Term


class Derivation(Part):
    """Evidence that stands in for an input's value."""

    LABEL: ClassVar[str]
    GUIDANCE: ClassVar[str] = ""

    def derive(self, sheet: Sheet, address: str) -> Term:
        """The value, with the figures and warnings on the way to it put on the sheet."""
        raise NotImplementedError

    @property
    def shared_doubt(self) -> str:
        """Names what it has in common with others, whose ranges are then sampled in step: all high, or all low."""
        return ""

    def value(self) -> float:
        return float(self.derive(Sheet(shown=False), "").value)

    def when_burnt(self) -> float | None:
        """The value in a year that follows a fire, if that is known."""
        return None

    def when_unburnt(self) -> float:
        return self.value()

    def gamma(self) -> tuple[float, float] | None:
        """Where the evidence is a count, the shape and scale of a gamma distribution whose mean is the value."""
        return None

    def percentiles(self) -> tuple[float, float]:
        """The 5th and 95th of that distribution."""
        from scipy.special import gammaincinv

        shape, scale = self.gamma() or (1, 0)
        return float(gammaincinv(shape, 0.05)) * scale, float(gammaincinv(shape, 0.95)) * scale
