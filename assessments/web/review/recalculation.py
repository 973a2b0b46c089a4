"""Whether a revision is still what was frozen, and whether today's engine agrees with its stored result."""

import math
from dataclasses import dataclass, field

from assessments.drafts.draft import takes_long
from assessments.engine import VERSION, DocumentError, best_estimate
from assessments.engine.result import RISKS, Result, verdict_on
from assessments.engine.working.notation import listed, plain, scientific
from assessments.findings.extracts import sentences
from assessments.findings.judging import SEVERITY
from assessments.models import Job, Revision
from assessments.services import calculations
from assessments.storage import files


@dataclass
class Today:
    """What today's engine says of one risk that an older engine calculated."""

    risk: str
    stored: str
    verdict: str
    depends_on: str

    @property
    def differs(self) -> bool:
        return self.verdict != self.stored


@dataclass
class Recalculation:
    intact: bool
    disagreements: list[str]
    engine_version: str = VERSION
    job: Job | None = None  # for a large revision
    # Only for a result of another engine, whose disagreements are corrections and not faults.
    today: list[Today] = field(default_factory=list)
    figures: list[tuple[str, str, str]] = field(default_factory=list)  # name, as stored, and today

    @property
    def differences(self) -> str:
        return listed(self.disagreements, most=len(self.disagreements))

    @property
    def changes_a_verdict(self) -> bool:
        return any(each.differs for each in self.today)

    @property
    def worsens_a_verdict(self) -> bool:
        return any(SEVERITY[each.verdict] > SEVERITY[each.stored] for each in self.today)


def _headlines(result: Result) -> dict[str, list[object]]:
    curve = result["societal"]["curve"] if result["societal"] else []
    options = result.get("options", {}).values()
    return {
        "the individual risk": [result["individual"]["risk"]],
        "the individual verdict": [result["individual"]["verdict"]],
        "the potential loss of life": [result["pll"]["value"]],
        "the F-N curve": [point[name] for point in curve for name in ("n", "f")],
        "the societal verdict": [result["societal"] and result["societal"]["verdict"]],
        "what the options save": [option["pll_saved"] for option in options],
        "whether each option leaves a tolerable risk": [option["tolerable"] for option in options],
    }


def _same(stored: list[object], today: list[object]) -> bool:
    return len(stored) == len(today) and all(
        math.isclose(a, b, rel_tol=1e-9) if isinstance(a, float) and isinstance(b, float) else a == b
        for a, b in zip(stored, today, strict=True)
    )


def _figures(result: Result) -> dict[str, str]:
    point = result["societal"] and result["societal"]["governing"]
    return {
        "Individual risk": scientific(result["individual"]["risk"], 3),
        "PLL": scientific(result["pll"]["value"], 3),
        "Worst F-N point": f"{scientific(point['f'], 3)} at N = {plain(point['n'], 3)}" if point else "none",
    }


def recalculate(revision: Revision) -> Recalculation:
    intact, stored = files.digest(revision.content.encode()) == revision.sha256, revision.frozen["result"]
    job = calculations.of_revision(revision) if takes_long(document := revision.frozen["document"]) else None
    if job and job.state != Job.State.DONE:
        return Recalculation(intact, [], job=job)
    try:
        today = calculations.Kept(job).result(options=True) if job else best_estimate(document, working=False)
    except DocumentError as error:
        return Recalculation(intact, [f"whether the document is valid ({error})"])
    then, now = _headlines(stored), _headlines(today)
    found = Recalculation(intact, [name for name in then if not _same(then[name], now[name])], job=job)
    if stored["engine_version"] != VERSION:
        depends_on, was = sentences(today["depends_on"]), _figures(stored)
        found.today = [
            Today(risk, verdict_on(risk, stored), verdict_on(risk, today), depends_on[risk]) for risk in RISKS
        ]
        found.figures = [(name, was[name], text) for name, text in _figures(today).items() if text != was[name]]
    return found
