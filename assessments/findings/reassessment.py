"""The last approved figures beside the new, and what changed. The approved ones are read as they were stored."""

from collections.abc import Iterator
from dataclasses import dataclass

from assessments.drafts.answers import Answer, criteria_name
from assessments.drafts.comparison import Change, WholePart, changes
from assessments.engine import JsonObject, Result
from assessments.engine.document.criteria import VERDICT_LABELS
from assessments.engine.result import RISKS, verdict_on
from assessments.engine.working.notation import digits_needed, plain, scientific

from .frozen import Frozen
from .results import Findings
from .wording import counted

Row = tuple[str, str, str]  # a label, what was and what is
MOST_CHANGES = 200
_INPUTS = ("development", "toe_length_m", "hazards", "elements", "independent_hazards")


@dataclass
class Reassessment:
    """In words, so that a submission can freeze it as it was read."""

    # The approved revision.
    assessment: int
    number: int
    sha256: str

    summary: str
    figures: list[Row]
    changes: list[Row]
    named: str = ""  # as a sentence refers to that revision. Earlier submissions do not hold it


def compare(approved: Frozen, sha256: str, named: str, document: JsonObject, result: Result) -> Reassessment:
    """`named` is how a sentence refers to the approved revision."""
    was, now = Findings(approved["document"], approved["result"]), Findings(document, result)
    found = [each for each in changes(was.document, document) if each.address.partition(".")[0] in _INPUTS]
    rows = [row for each in found if (row := _row(each))]
    sentences = (
        f"Compared with {named}, {_movement(was.result, result)}.",
        *_verdicts(was.result, result),
        _inputs(len(rows), len(found) - len(rows)),
        *_versions(was.result, result),
    )
    if len(rows) > MOST_CHANGES:
        rows[MOST_CHANGES:] = [(f"And {len(rows) - MOST_CHANGES:,} more", "", "")]
    figures = _side_by_side(_figures(was), _figures(now))
    return Reassessment(approved["assessment"], approved["number"], sha256, " ".join(sentences), figures, rows, named)


def _figures(findings: Findings) -> dict[str, str]:
    result, societal = findings.result, findings.societal
    point = f"{societal['f']} at N = {societal['n']}" if societal and "f" in societal else "No deaths"
    return {
        "Individual risk a year": _judged(findings.individual["figure"], result["individual"]["verdict"]),
        "Societal risk a year, at its worst point": _judged(point, societal["verdict"]) if societal else "Not assessed",
        "Potential loss of life a year": scientific(result["pll"]["value"], 3)
        + " (upper estimate)" * result["pll"]["upper_estimate"],
        "Criteria": criteria_name(dict(result["criteria"])),
        "Engine": result["engine_version"],
    }


def _judged(figure: str, verdict: str) -> str:
    return f"{figure}: {VERDICT_LABELS[verdict]}"


def _side_by_side(was: dict[str, str], now: dict[str, str]) -> list[Row]:
    rows = [(label, was[label], now[label]) for label in now]
    return [row for row in rows if row[0] not in ("Criteria", "Engine") or row[1] != row[2]]


def _movement(was: Result, now: Result) -> str:
    individual = _moved(was["individual"]["risk"], now["individual"]["risk"])
    if was["pll"]["upper_estimate"] != now["pll"]["upper_estimate"]:  # the two are not alike
        return f"the individual risk {individual}"
    pll = _moved(was["pll"]["value"], now["pll"]["value"])
    if pll == individual:
        return f"the individual risk {individual}, as {pll.partition(' ')[0]} the potential loss of life"
    return f"the individual risk {individual}, and the potential loss of life {pll}"


def _moved(was: float, now: float) -> str:
    if abs(now - was) <= 1e-9 * was:
        return "is unchanged"
    if not (was and now):
        return "has risen from zero" if now else "has fallen to zero"
    if (ratio := now / was) >= 2:
        return f"has risen to {plain(float(f'{ratio:.2g}'))} times what it was"
    share = abs(ratio - 1) * 100
    by = "under 1" if share < 1 else plain(share, digits_needed(share, [100]))
    return f"has {'risen' if ratio > 1 else 'fallen'} by {by}%"


def _verdicts(was: Result, now: Result) -> Iterator[str]:
    pairs = {risk: [verdict_on(risk, each) or "not assessed" for each in (was, now)] for risk in RISKS}
    moved = [f"The {risk} risk was {old} and is now {new}." for risk, (old, new) in pairs.items() if old != new]
    yield from moved or ["No verdict has changed."]


def _inputs(changed: int, reworded: int) -> str:
    words = f", and {counted(reworded, 'change')} to a basis or description" * bool(reworded)
    count = counted(changed, "change") if changed else "no changes"
    return f"There {'is' if changed == 1 else 'are'} {count} to the inputs{words}."


def _versions(was: Result, now: Result) -> Iterator[str]:
    old, new = (criteria_name(dict(each["criteria"])) for each in (was, now))
    if old != new:
        yield f"The criteria have changed from {old}, to {new}, and the earlier verdicts are as they were approved."
    elif was["criteria"]["limits"] != now["criteria"]["limits"]:
        yield "The limits that apply have changed, and the earlier verdicts are as they were approved."
    if was["engine_version"] != now["engine_version"]:
        yield (
            f"The engine has changed from {was['engine_version']} to {now['engine_version']}, which may account for "
            "some of any difference: the earlier figures are not recalculated."
        )


def _row(change: Change) -> Row | None:
    """Nothing if only the words about an input changed."""
    if isinstance(change, WholePart):
        return (change.label, "–", "Added") if change.added else (change.label, "Included", "Removed")
    if any(side and side.is_long for side in (change.old, change.new)):
        return None
    was, now = _value(change.old, change.new), _value(change.new, change.old)
    label = change.label.partition(": ")[2] if change.label.count(": ") > 1 else change.label  # less the kind of part
    if was != now:
        return label, was, now
    return (label, was, "The same, from revised evidence") if change.within else None


def _value(answer: Answer | None, other: Answer | None) -> str:
    """With only the detail, or the rows of a table, that the other does not share."""
    if not answer:
        return "–"
    detail = answer.detail if not other or answer.detail != other.detail else ""
    shared = other.rows if other else []
    rows = "; ".join(", ".join(row) for at, row in enumerate(answer.rows) if [row] != shared[at : at + 1])
    return ". ".join(filter(None, (answer.text, detail, rows))) or "–"
