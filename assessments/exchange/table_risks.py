"""A table's own column of risk, set beside ours."""

import math

from assessments.drafts.draft import Draft
from assessments.engine.working.notation import scientific

from .table_rows import Imported, same

MOST_NAMED = 10


def _agree(theirs: float, ours: float) -> bool:
    """As far as theirs is rounded."""
    if theirs <= 0:
        return ours == theirs
    figures = len(f"{theirs:.5e}".partition("e")[0].replace(".", "").rstrip("0"))
    return abs(theirs - ours) <= 0.5 * 10 ** (math.floor(math.log10(theirs)) - figures + 1) + 0.005 * ours


def compared_risks(imported: Imported) -> list[str]:
    given = [(row, cells) for row, cells in imported.rows if cells.get("risk") is not None and row in imported.hazards]
    if not given:
        return []
    (draft := Draft(imported.document)).insist()
    if not draft.result:
        return []
    elements = {same(each["name"]): each["hazards"] for each in draft.result["elements"].values()}
    differing = [
        f"{imported.table.row_name(row)} has {scientific(cells['risk'])} where we get {scientific(ours)}"
        for row, cells in given
        if (outcome := elements.get(same(cells["element"]), {}).get(imported.hazards[row]["key"]))
        and not _agree(cells["risk"], ours := outcome["individual_risk"])
    ]
    if not differing:
        return [f"The table's own risk agrees with ours in {'its one row' if len(given) == 1 else 'every row'}."]
    return [
        f"The table's own risk differs from ours in {len(differing):,} of {len(given):,} rows, and ours is used: "
        f"{'; '.join(differing[:MOST_NAMED])}. Look for a factor that its columns leave out."
    ]
