"""The hazard identification worksheet in words."""

from assessments.engine import JsonObject
from assessments.engine.document.worksheet import SEVERITIES, WorksheetRow, risk_level
from assessments.engine.questions import questions
from assessments.engine.working.notation import one_in, plain

from .assessed import Assessed


class Worksheet(Assessed):
    @property
    def worksheet(self) -> list[JsonObject]:
        return worksheet_rows(self.document.get("worksheet", []), self.document["hazards"])


def worksheet_rows(rows: list[JsonObject], hazards: list[JsonObject]) -> list[JsonObject]:
    declared = questions(WorksheetRow)
    return [
        {
            **row,
            "prompt": ": ".join(declared[name].label_of(row[name]) for name in ("parameter", "guide_word")),  # type: ignore[attr-defined]
            "frequency": one_in(row["annual_frequency"]) or plain(row["annual_frequency"]),
            "harm": SEVERITIES[row["severity"]],
            "level": risk_level(row["annual_frequency"], row["severity"]),
            "hazards": [hazard["name"] for hazard in hazards if hazard.get("worksheet_row") == row["key"]],
        }
        for row in rows
    ]
