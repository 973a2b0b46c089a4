"""Versions of the risk criteria. A draft follows the version in force; a revision carries its own."""

from django.db import transaction

from assessments.engine import JsonObject
from assessments.engine.document.criteria import DEFAULT, Criteria, published
from assessments.engine.document.validation import parse
from assessments.errors import Refused
from assessments.models import Assessment, CriteriaVersion
from riskportal.accounts.models import Role, User

from . import access, audit, criteria_changes, register

UPLOADED = "uploaded"


def in_force() -> dict[str, JsonObject]:
    return published() | {issued.key: issued.definition for issued in CriteriaVersion.objects.all()}


def for_document(stored: str | JsonObject) -> str | JsonObject:
    """A bare name always means version 1, so a later version is written out."""
    if not isinstance(stored, str):
        return stored
    current = in_force()[stored]
    return stored if current["version"] == 1 else current


def for_storage(criteria: str | JsonObject) -> str | JsonObject:
    """The version in force is stored by name, to follow the next one. Any other stays as it came."""
    return criteria if isinstance(criteria, str) or in_force().get(criteria["key"]) != criteria else criteria["key"]


def as_uploaded(criteria: str | JsonObject) -> str | JsonObject:
    """The criteria of a document from outside. Any that this portal did not issue lose their official name."""
    if isinstance(criteria, str):
        return for_document(criteria)
    issued = [*published().values(), *CriteriaVersion.objects.values_list("definition", flat=True)]
    if criteria["key"] == UPLOADED or parse(Criteria, criteria) in (parse(Criteria, each) for each in issued):
        return criteria
    origin = f"These came with an uploaded document, and were not issued in this portal. It says: {criteria['origin']}"
    return criteria | {"key": UPLOADED, "name": f"Uploaded as “{criteria['name'][:150]}”", "origin": origin[:20_000]}


def preview(user: User, definition: JsonObject) -> list[criteria_changes.Change]:
    """The approved sites and waiting submissions whose verdicts this version would change."""
    access.require(user, Role.ADMINISTRATOR)
    if register.behind().exists():
        raise Refused("The register has not caught up with this release. Ask the operator to run riskportal migrate.")
    return criteria_changes.between(in_force()[definition["key"]], definition)


def _succeeded_by(definition: JsonObject) -> JsonObject:
    current = in_force()[definition["key"]]
    if definition["version"] != current["version"] + 1:
        raise Refused(f"Version {current['version']} was issued while you had this page open. Check it first.")
    if definition["origin"] == current["origin"]:
        raise Refused("Origin must say where this version comes from, since it is printed under every chart.")
    return current


def issue(user: User, definition: JsonObject) -> list[criteria_changes.Change]:
    """Put a version in force, and say whose verdicts it changed. Revisions keep theirs."""
    access.require(user, Role.ADMINISTRATOR)
    proposed = parse(Criteria, definition)
    _succeeded_by(definition)
    # Before taking the lock, for which sign-ins, submissions and approvals wait.
    changed = preview(user, definition)
    rejudged = register.rejudge(proposed) if proposed.key == DEFAULT else None
    with transaction.atomic():
        register.lock()
        current = _succeeded_by(definition)
        issued = CriteriaVersion.objects.create(
            key=proposed.key, version=proposed.version, definition=definition, issued_by=user
        )
        Assessment.objects.filter(answers__criteria=issued.key).update(summary={})  # verdicts by the old version
        if rejudged:
            register.adopt(rejudged)
        audit.record(audit.SITE, user, "criteria_issued", changes=[audit.change(str(issued), current, definition)])
    return changed
