"""What is wrong with a document, by address."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    address: str
    message: str  # reads on from the field's name: "must be between 0 and 1, not 2"

    def __str__(self) -> str:
        return f"{self.address}: {self.message}" if self.address else self.message


class DocumentError(ValueError):
    """A document or file that cannot be used, with every problem found in it."""

    def __init__(self, problems: Iterable[Problem] | str) -> None:
        self.problems = [Problem("", problems)] if isinstance(problems, str) else list(dict.fromkeys(problems))
        super().__init__("\n".join(map(str, self.problems)))


class FieldError(ValueError):
    """Raised by a check across the fields of a part, to point at the ones at fault."""

    def __init__(self, *faults: tuple[str, str]) -> None:
        self.faults = faults
        super().__init__("; ".join(f"{field} {message}" for field, message in faults))

    @classmethod
    def raise_all(cls, faults: Iterable[tuple[str, str]]) -> None:
        if found := list(faults):
            raise cls(*found)
