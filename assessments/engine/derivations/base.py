from typing import ClassVar

from ..questions import Part
from ..terms import Term
from ..working import Sheet


class Derivation(Part):
    """Evidence that stands in for an input's value."""

    LABEL: ClassVar[str]
    GUIDANCE: ClassVar[str] = ""

    def derive(self, sheet: Sheet, address: str) -> Term:
        """The value, with the figures and warnings on the way to it put on the sheet."""
        raise NotImplementedError

    def interval(self) -> tuple[float, float] | None:
        """The 5th and 95th percentiles of the value, where the evidence gives them."""
        return None
