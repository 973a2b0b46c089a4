"""What the audit trail records of a change to a draft."""

from assessments.engine import JsonObject
from assessments.engine.document.json_files import canonical

from .data import WRITTEN_FOR
from .differences import differences
from .draft import Draft

MOST_PARTS = 1_000  # whose answers are listed one by one


def _change(address: str, label: str, was: str, now: str) -> JsonObject:
    return {"address": address, "label": label, "old": was, "new": now, "was": was, "now": now}


def audited(before: Draft, after: Draft) -> JsonObject:
    """Each answer that differs; or, where those are too many to read, the whole document."""
    old, new = before.outline.nodes, after.outline.nodes
    if (count := sum(a not in old or a not in new or old[a].data != new[a].data for a in old | new)) > MOST_PARTS:
        summary = _change("", "Too many answers to list", "", f"{count:,} parts of the document were changed")
        return {"changes": [summary], "document": canonical(after.document)}  # as text, made outside the lock
    changes = [
        {
            "address": each.address,
            "label": each.label,
            "old": each.old and each.old.raw,
            "new": each.new and each.new.raw,
            "was": each.old.in_full if each.old else "",
            "now": each.new.in_full if each.new else "",
        }
        for each in differences(before.outline, after.outline)
    ]
    written_for = [each.data.get(WRITTEN_FOR) for each in (before, after)]
    if all(written_for) and written_for[0] != written_for[1]:
        was, now = (
            "; ".join(f"{r} risk {v or 'not assessed'}" for r, v in each.items()) for each in written_for if each
        )
        changes.append(_change("conclusions", "Conclusions stand for", was, now))
    return {"changes": changes}
