"""What a report says of itself, beyond the document and its result."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Protocol

from django.utils import dateformat, timezone

from assessments.engine import JsonObject


class Submission(Protocol):
    """What a report prints of a revision."""

    number: int
    submitted_at: datetime
    content: str
    sha256: str


class Approval(Protocol):
    """What it prints of that revision's review."""

    reviewer: JsonObject
    note: str
    decided_at: datetime | None
    reassess_by: date | None


class Reassessment(Protocol):
    """What it prints of the last approved assessment of the site. Each row is a label, what was and what is."""

    @property
    def number(self) -> int: ...
    @property
    def named(self) -> str: ...
    @property
    def summary(self) -> str: ...
    @property
    def figures(self) -> list[tuple[str, str, str]]: ...
    @property
    def changes(self) -> list[tuple[str, str, str]]: ...


@dataclass
class Issue:
    """The circumstances in which a report is issued. Without an approval it is a draft."""

    signer: str
    reference: str = ""
    practitioner: JsonObject | None = None
    declaration: str = ""
    outdated: str = ""  # how the verdicts have changed since the conclusions were written
    revision: Submission | None = None
    approval: Approval | None = None
    revoked: bool = False  # whether the revision had an approval that no longer stands
    audit_head: JsonObject | None = None
    verify_url: str = ""
    firm: JsonObject | None = None  # name, address, limitations, and the hash of its logo
    author: JsonObject | None = None  # name and qualifications
    checker: JsonObject | None = None  # the same, with `at`, the ISO date of their check; none if it is not checked
    reassessment: Reassessment | None = None
    at: datetime = field(default_factory=timezone.now)
    is_a_copy: bool = False  # for Word, which is not signed
    outdated_inputs: tuple[str, ...] = ()  # that a terrain study has moved on from


def follows(earlier: Reassessment) -> str:
    return earlier.named or f"the approved revision {earlier.number}"


def day(value: date | None) -> str:
    local = timezone.localtime(value) if isinstance(value, datetime) else value
    return dateformat.format(local, "j F Y") if local else ""


def moment(value: datetime | None) -> str:
    return dateformat.format(timezone.localtime(value), "j F Y, H:i T") if value else ""


def with_qualifications(person: JsonObject) -> str:
    return ", ".join(filter(None, (person["name"], person.get("qualifications"))))
