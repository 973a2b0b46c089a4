"""Where an assessment came from, as its audit trail shows: copied from another, or imported from one's document."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from assessments.drafts.answers import groups
from assessments.engine import JsonObject
from assessments.engine.document.json_files import canonical
from assessments.models import Assessment, AuditEntry

from . import audit

# A document does not say where it came from, and may have been edited on the way, so it is known by its answers.
SHARE_OF_THE_SAME_WORK = 0.75
Answers = set[tuple[str, str]]


@dataclass
class Lineage:
    # The audit chain of each assessment that it was copied from, and when. Later work there is not in the copy.
    copied: dict[str, datetime] = field(default_factory=dict)
    # The first entry of the earliest of them, if that began as a file.
    imported: AuditEntry | None = None

    @property
    def follows(self) -> int | None:
        """The approved revision that it was started from, if it was."""
        return self.imported.said.get("follows") if self.imported else None

    def was_imported_from(self, chain: str) -> bool:
        if not self.imported or not (brought := _answers([self.imported])):
            return False
        held = _answers(AuditEntry.objects.filter(chain=chain, at__lt=self.imported.at).iterator())
        return len(brought & held) >= SHARE_OF_THE_SAME_WORK * len(brought)


def of(assessment: Assessment) -> Lineage:
    found = Lineage()
    while created := AuditEntry.objects.filter(chain=audit.chain_of(assessment), action="created").first():
        source = created.said.get("source", "")
        if not (original := _original(assessment, source)):
            found.imported = created if source and not assessment.example else None
            break
        found.copied[audit.chain_of(assessment := original)] = created.at
    return found


def _original(copy: Assessment, source: str) -> Assessment | None:
    """An uploaded file could have such a name too, but a copy is always of an earlier assessment in its project."""
    named = re.fullmatch(r"Assessment ([0-9]{1,18})", source)
    earlier = Assessment.objects.filter(project=copy.project_id, pk__lt=copy.pk)
    return earlier.filter(pk=named[1]).first() if named else None


def _answers(entries: Iterable[AuditEntry]) -> Answers:
    """Every answer that these entries gave about a hazard or an element."""
    given = (answer for entry in entries for answer in _given(entry.said))
    return {(address, canonical(raw)) for address, raw in given if address.startswith(("hazards.", "elements."))}


def _given(said: JsonObject) -> Iterable[tuple[str, object]]:
    if "document" in said:  # there were too many changes to list
        whole = groups(json.loads(said["document"]))
        return ((answer.address, answer.raw) for group in whole for answer in group.answers)
    return ((change.get("address", ""), change["new"]) for change in said.get("changes", ()))
