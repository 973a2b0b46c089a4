"""Whether a revision is still what was frozen, and whether today's engine agrees with its stored result."""

import math
from dataclasses import dataclass

from ..engine import VERSION, DocumentError, Json, best_estimate
from ..models import Revision
from ..services import files


@dataclass
class Recalculation:
    intact: bool
    disagreements: list[str]
    engine_version: str = VERSION


def _headlines(result: Json) -> dict[str, list[object]]:
    curve = result["societal"]["curve"] if result["societal"] else []
    return {
        "the individual risk": [result["individual"]["risk"]],
        "the individual verdict": [result["individual"]["verdict"]],
        "the potential loss of life": [result["pll"]["value"]],
        "the F-N curve": [point[name] for point in curve for name in ("n", "f")],
        "the societal verdict": [result["societal"] and result["societal"]["verdict"]],
        "the options": [
            option[name] for option in result.get("options", {}).values() for name in ("pll_saved", "tolerable")
        ],
    }


def _same(stored: list[object], today: list[object]) -> bool:
    return len(stored) == len(today) and all(
        math.isclose(a, b, rel_tol=1e-9) if isinstance(a, float) and isinstance(b, float) else a == b
        for a, b in zip(stored, today, strict=True)
    )


def recalculate(revision: Revision) -> Recalculation:
    intact = files.digest(revision.content.encode()) == revision.sha256
    try:
        today = _headlines(best_estimate(revision.frozen["document"], working=False))
    except DocumentError as error:
        return Recalculation(intact, [f"whether the document is valid ({error})"])
    stored = _headlines(revision.frozen["result"])
    return Recalculation(intact, [name for name in stored if not _same(stored[name], today[name])])
