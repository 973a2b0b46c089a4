"""Versions of the risk criteria. A draft follows the version in force; a revision carries its own."""

from django.db import transaction

from riskportal.accounts.models import Role, User

from ..engine import Json
from ..engine.criteria import Criteria, published
from ..engine.validation import parse
from ..models import Assessment, CriteriaVersion
from . import access, audit
from .errors import Refused


def in_force() -> dict[str, Json]:
    return published() | {issued.key: issued.definition for issued in CriteriaVersion.objects.all()}


def for_document(stored: str | Json) -> str | Json:
    """A bare name always means version 1, so a later version is written out."""
    if not isinstance(stored, str):
        return stored
    current = in_force()[stored]
    return stored if current["version"] == 1 else current


def for_storage(criteria: str | Json) -> str | Json:
    """The version in force is stored by name, to follow the next one. Any other stays as it came."""
    return criteria if isinstance(criteria, str) or in_force().get(criteria["key"]) != criteria else criteria["key"]


@transaction.atomic
def issue(user: User, definition: Json) -> CriteriaVersion:
    access.require(user, Role.ADMINISTRATOR)
    parse(Criteria, definition)
    audit.lock(audit.SITE)
    current = in_force()[definition["key"]]
    if definition["version"] != current["version"] + 1:
        raise Refused(f"Version {current['version']} was issued while you had this page open. Check it first.")
    issued = CriteriaVersion.objects.create(
        key=definition["key"], version=definition["version"], definition=definition, issued_by=user
    )
    Assessment.objects.filter(answers__criteria=issued.key).update(summary={})  # those verdicts were by the old version
    audit.record(audit.SITE, user, "criteria_issued", changes=[audit.change(str(issued), current, definition)])
    return issued
