"""What an import would do, for the page that is shown before it is saved."""

import re

from assessments.drafts.comparison import changes
from assessments.drafts.conclusions import verdicts_of
from assessments.drafts.draft import Draft
from assessments.engine import JsonObject
from assessments.engine.working.notation import listed
from assessments.exchange.merge import lookalikes, named
from assessments.exchange.table_rows import Imported
from assessments.findings.results import Findings

MOST_SHOWN = 500


def of_table(imported: Imported, before: Draft | None) -> JsonObject:
    columns, present = (
        [*imported.table.headings, *sorted(imported.table.supplied)],
        before.data["elements"] if before else [],
    )
    alike = lookalikes(before.data, imported).values() if before and not imported.problems else ()
    names = list(dict.fromkeys(person.get("name", "") for person in alike))
    return {
        "lookalikes": listed(names) if names else "",
        "imported": imported,
        "notes": imported.notes,
        "problems": imported.problems[:MOST_SHOWN],
        "problem_count": len(imported.problems),
        "columns": [_heading(column) for column in columns],
        "rows": [(number, [cells.get(column) for column in columns]) for number, cells in imported.rows[:MOST_SHOWN]],
        "elements": [
            (element, ", ".join(group["name"] for group in element.get("subgroups", ())))
            for element in ([] if imported.problems else imported.document["elements"])
        ],
        # An element that is already there keeps its individual.
        "asks_who": len(imported.unnamed) > 1 and not all(named(present, each["name"]) for each in imported.unnamed),
    }


def _heading(column: str) -> str:
    return re.sub(r" m\b", " (m)", column.replace("_", " ")).replace(" kmh", " (km/h)")


def of_changes(before: Draft, after: Draft) -> JsonObject:
    found = changes(before.document | {"import_notes": ""}, after.document | {"import_notes": ""})
    return {"compared": True, "changes": found[:MOST_SHOWN], "change_count": len(found)}


def of_verdicts(before: Draft | None, after: Draft) -> JsonObject:
    after.insist()
    if not (after.calculable and (result := after.qualified_result)):
        return {}
    was, now = verdicts_of(before.result) if before and before.result else {}, verdicts_of(result)
    moved = [(risk, verdict or "not assessed", now[risk] or "not assessed") for risk, verdict in was.items()]
    known = before.implausible() if before else []
    return {
        "findings": Findings(after.calculable, result),
        "moved": [each for each in moved if each[1] != each[2]],
        "slips": [(after.outline.describe(w["address"]), w["message"]) for w in after.implausible() if w not in known],
    }
