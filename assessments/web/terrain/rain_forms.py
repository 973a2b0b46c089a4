"""Forms for the soil, its zones and the storms."""

from dataclasses import replace
from itertools import groupby
from typing import Annotated

from assessments.drafts.edits import new_key
from assessments.engine import JsonObject
from assessments.engine.questions import NAME, Choice, Part, Question, Table, Text, Tick, questions
from assessments.exchange.design_rainfall import read_storms
from assessments.services import terrain as studies
from assessments.terrain.study import MOST, NEEDED_OF_A_SOIL, Rain, Soil, Step, Storm, Zone
from assessments.web.forms.controls import CheckboxControl, Control, TableControl, TextControl
from assessments.web.forms.parts import MORE, controls_for
from assessments.web.forms.typed import AnswerError
from assessments.web.forms.uploads import HeldFileControl

from .forms import LARGEST_GRID, Editor, faults_at

BURNT, OF_A_BURN = "What changes after a fire", ("cohesion_kpa", "friction_deg", "conductivity_m_s", "diffusivity_m2_s")
STORMS = Table("Design storms", help="For a storm in several steps, give each step a row with the same name.")


class StormRow(Part):
    name: Annotated[str, Text("Name")]
    annual_exceedance: Annotated[float, replace(questions(Storm)["annual_exceedance"], label="Chance a year")]
    hours: Annotated[float, questions(Step)["hours"]]
    mm: Annotated[float, questions(Step)["mm"]]


def _storms(rows: list[JsonObject]) -> list[JsonObject]:
    storms: list[JsonObject] = []
    for name, group in groupby(rows, lambda row: row["name"][:100]):
        steps = list(group)
        if len({row["annual_exceedance"] for row in steps}) > 1 or name in (each["name"] for each in storms):
            raise AnswerError("storms", f"The steps of “{name}” must be together, and have one probability")
        storm = {
            "key": new_key(name, [each["key"] for each in storms]),
            "name": name,
            "annual_exceedance": steps[0]["annual_exceedance"],
        }
        storms.append(storm | {"steps": [{"hours": row["hours"], "mm": row["mm"]} for row in steps]})
    if not 0 < len(storms) <= MOST["storms"]:
        raise AnswerError("storms", f"Give from 1 to {MOST['storms']} storms, or the Bureau's table")
    return storms


def _burnt(stored: JsonObject) -> list[Control]:
    return controls_for(Soil, stored.get("burnt", {}), OF_A_BURN, ("burnt",), BURNT)


def _require_both(burnt: JsonObject) -> None:
    if "conductivity_m_s" in burnt and "diffusivity_m2_s" not in burnt:
        raise AnswerError(
            "burnt-diffusivity_m2_s", "Give the diffusivity too: it decides what a change of conductivity does"
        )


class RainEditor(Editor):
    PART, NOUN = Rain, "rain on the slopes"
    INTRO = "Finds where shallow soil fails in each storm, and what its debris reaches. It is for screening."

    def controls(self) -> list[Control]:
        stored, soil = self.stored, controls_for(Soil, self.stored.get("soil", {}), within=("soil",))
        for each in soil:
            each.required, each.fold = (
                each.path[1] in NEEDED_OF_A_SOIL,
                MORE * (each.path[1] == "steady_infiltration_m_s"),
            )
        rows = [
            {name: each[name] for name in ("name", "annual_exceedance")} | step
            for each in stored.get("storms", ())
            for step in each["steps"]
        ]
        (runout,) = controls_for(Rain, stored, ("worst_runout_m",))
        runout.required, depths = True, self.terrain.names.get(stored.get("soil_depth", ""))
        table = Question("Or the Bureau's design rainfall (IFD)", help="As downloaded. It replaces the storms above.")
        grid = Question(
            "A grid of soil depth",
            help="In metres. Where it has none, the depth above stands." + f" {depths} is in use." * bool(depths),
        )
        return [
            *soil,
            TableControl(("storms",), STORMS, rows or None, row=StormRow),
            HeldFileControl(("bureau",), table),
            runout,
            *_burnt(stored),
            *controls_for(Rain, stored, ("rock_from_deg",), fold=MORE),
            HeldFileControl(("depths",), grid, fold=MORE, most=LARGEST_GRID),
            *[CheckboxControl(("uniform",), Tick(f"Stop using {depths}"), fold=MORE)] * bool(depths),
        ]

    def shaped(self, given: JsonObject) -> JsonObject:
        from assessments.terrain.stability import soil_depths

        _require_both(given.get("burnt", {}))
        with faults_at("bureau", "The Bureau's table"):
            rows = read_storms(given["bureau"][1]) if "bureau" in given else given.get("storms", [])
        found = {"name": "Rain on the slopes", "storms": _storms(rows)}
        if "depths" in given:
            found["soil_depth"] = self.keep(given["depths"])
            with faults_at("depths", "The grid of soil depth"), studies.folder_with(found) as folder:
                soil_depths(folder / str(found["soil_depth"]), self.frame)
        elif "soil_depth" in self.stored and "uniform" not in given:
            found["soil_depth"] = self.stored["soil_depth"]
        return found


class ZoneEditor(Editor):
    PART, NOUN, POINTS = Zone, "zone of soil", "Its corners"
    SHAPES = Choice("Where is it?", {"area": "In an area", "file": "From a file"})
    INTRO = "Give only what differs from the rest of the soil. A later zone lies over an earlier one."

    def controls(self) -> list[Control]:
        return [
            TextControl(("name",), NAME, self.stored.get("name"), required=True),
            *self.shape_controls(self.stored),
            *controls_for(Soil, self.stored.get("soil", {}), NEEDED_OF_A_SOIL, ("soil",)),
            *_burnt(self.stored),
        ]

    def shaped(self, given: JsonObject) -> JsonObject:
        from assessments.terrain.stability import zone_shapes

        _require_both(given.get("burnt", {}))
        shape = self.shape_in(given, self.stored)
        at = ("upload", "The file") if "file" in shape else ("points", self.POINTS)
        with faults_at(*at), studies.folder_with(shape) as folder:
            zone_shapes(Zone(key="new", **shape), self.frame, folder)
        return shape
