"""Forms for a flood: from another model, or simulated."""

from assessments.engine import DocumentError, JsonObject
from assessments.engine.document.validation import parse
from assessments.engine.questions import NAME, Choice, Question, questions
from assessments.findings.terrain_words import duration
from assessments.services import jobs
from assessments.services import terrain as studies
from assessments.terrain.study import Flood, Reservoir, Simulation
from assessments.web.forms.controls import ChoiceControl, Control, TextControl
from assessments.web.forms.parts import MORE, controls_for
from assessments.web.forms.typed import AnswerError
from assessments.web.forms.uploads import HeldFileControl

from .forms import LARGEST_GRID, Editor, faults_at

GRIDS = {
    "depth": Question(
        "Greatest depth", help="GeoTIFF, ESRI ASCII or PCRaster, up to 100 MB in all. Blank cells are dry."
    ),
    "velocity": Question("Greatest velocity"),
    "product": Question(
        "Greatest depth × velocity", help="Without it, the two peaks are multiplied, which overstates it."
    ),
}
UNIT = Choice("Their unit of length", {"m": "Metres", "ft": "Feet"})
RESERVOIR = "A reservoir"


class FloodEditor(Editor):
    PART = Flood

    def leading(self) -> list[Control]:
        (often,) = controls_for(Flood, self.stored, ("annual_probability",))
        often.required = True
        return [TextControl(("name",), NAME, self.stored.get("name"), required=True), often]


class ImportEditor(FloodEditor):
    NOUN = "flood from a model"
    INTRO = "From any model, such as openLISEM, TUFLOW or HEC-RAS. It gives the hazard class at each place."

    def controls(self) -> list[Control]:
        uploads: list[Control] = []
        for name, question in GRIDS.items():
            kept = f" {self.terrain.names[self.stored[name]]} is in use." if name in self.stored else ""
            asked = Question(question.label, help=question.help + kept)
            uploads.append(
                HeldFileControl(("files", name), asked, required=not kept and name != "product", most=LARGEST_GRID)
            )
        return [
            *self.leading(),
            *uploads,
            ChoiceControl(("unit",), UNIT, self.stored.get("unit"), default="m", fold=MORE),
        ]

    def shaped(self, given: JsonObject) -> JsonObject:
        from assessments.terrain.floods import read_values

        sent = {name: self.keep(upload) for name, upload in given.get("files", {}).items()}
        if "depth" in sent and sent["depth"][:64] == sent.get("velocity", "")[:64]:
            raise AnswerError("files-velocity", "The same file is given as both depth and velocity")
        # An earlier product is not of new depths or velocities.
        found = {
            name: self.stored[name] for name in GRIDS if name in self.stored and not (sent and name == "product")
        } | sent
        with studies.folder_with(found) as folder:
            for name, stored in found.items():
                with faults_at(f"files-{name}", GRIDS[name].label):
                    read_values(name, folder / stored, self.frame, given.get("unit", "m"))
        return found


class SimulationEditor(FloodEditor):
    NOUN = "simulated flood"
    INTRO = (
        "Clear water on the whole grid, for screening. To compare a reservoir that holds with one that collapses, "
        "add a flood for each: the second starts as a copy of the first."
    )
    _seconds = 0.0

    @property
    def remark(self) -> str:
        return f"Simulating it should take about {duration(self._seconds)}."

    def controls(self) -> list[Control]:
        floods = [self.stored] if self.stored else self.terrain.study.get("floods", [])
        given: JsonObject = next((each["simulation"] for each in floods[::-1] if "simulation" in each), {})
        within, reservoir = ("simulation",), given.get("reservoir", {})
        level, collapse = controls_for(Reservoir, reservoir, ("level_m", "collapses_at_h"), ("reservoir",), RESERVOIR)
        level.required = False
        return [
            *self.leading(),
            *controls_for(Simulation, given, ("hours", "rain"), within),
            self.points("water", "Its outline", reservoir.get("area"), shape_from="area", fold=RESERVOIR),
            level,
            collapse,
            self.points(
                "dam", "The dam, if the grid shows it", reservoir.get("dam"), shape_from="area", fold=RESERVOIR
            ),
            self.points(
                "outlet", "An outlet, in place of the grid's edges", given.get("outlet"), shape_from="line", fold=MORE
            ),
            *controls_for(Simulation, given, ("manning_n", "cell_m"), within, MORE),
        ]

    def shaped(self, given: JsonObject) -> JsonObject:
        from assessments.terrain import shallow_water

        for name, fewest in (("water", 3), ("dam", 3), ("outlet", 2)):
            if 0 < len(given.get(name, ())) < fewest:
                raise AnswerError(name, f"Draw or type at least {fewest} points")
        found = given["simulation"] | ({"outlet": self.stated(given["outlet"])} if "outlet" in given else {})
        if given.keys() & {"water", "dam", "reservoir"}:
            if "water" not in given or "level_m" not in given.get("reservoir", {}):
                raise AnswerError(
                    "reservoir-level_m" if "water" in given else "water", "A reservoir needs its outline and its level"
                )
            shapes = {
                name: self.stated(given[field]) for name, field in (("area", "water"), ("dam", "dam")) if field in given
            }
            found["reservoir"] = given["reservoir"] | shapes
        try:
            simulation = parse(Simulation, found)
        except DocumentError as error:
            field, message = error.problems[0].address, error.problems[0].message
            raise AnswerError(f"simulation-{field}", f"{questions(Simulation)[field].label} {message}") from None
        with faults_at("simulation-cell_m", "Size of its cells"):
            cell = shallow_water.cell_for(simulation, self.frame)
        lowest = self.terrain.view["heights_m"][0]
        if simulation.reservoir and simulation.reservoir.level_m <= lowest:
            raise AnswerError(
                "reservoir-level_m",
                f"The level is a height on the grid, not a depth, and the grid's lowest ground is at {lowest:,.0f} m",
            )
        self._seconds = shallow_water.expected_seconds(simulation, self.frame, cell)
        if self._seconds > jobs.TIME_LIMIT.seconds * 0.75:
            long = (
                f"That would take about {duration(self._seconds)}, and a study has {duration(jobs.TIME_LIMIT.seconds)}"
            )
            raise AnswerError("simulation-cell_m", f"{long}. Use larger cells, or run it from the command line")
        return {"simulation": found}
