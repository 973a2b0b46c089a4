"""The register's sentences about many sites at once."""

from assessments.engine import JsonObject
from assessments.engine.working.notation import plain
from assessments.findings.wording import counted, percent


def sites(count: int, singular: str = "", plural: str = "") -> str:
    """1 site has, 2 sites have."""
    return f"{plain(count)} {f'site {singular}' if count == 1 else f'sites {plural}'}".rstrip()


def of_totals(totals: JsonObject) -> dict[str, str]:
    """Each is empty if it is true of no site."""
    recalculated, unassessed, changed = (totals[name] for name in ("recalculated", "needs_assessing", "changed"))
    sentences = {
        "recalculated": f"{sites(recalculated, 'has', 'have')} a worse verdict when recalculated",
        "needs_assessing": f"Societal risk now needs assessing at {sites(unassessed)}",
        "changed": f"{sites(changed, 'was', 'were')} approved with a different verdict",
        "uncounted": f"{counted(totals['uncounted'], 'further approval')} of the same sites",
        "estimated": f", with upper estimates for {plain(totals['estimated'])}",
    }
    return {name: sentence if totals[name] else "" for name, sentence in sentences.items()}


def of_concentration(count: int, share: float) -> str:
    return f"The worst {sites(count, 'holds', 'hold')} {percent(share)} of the risk"
