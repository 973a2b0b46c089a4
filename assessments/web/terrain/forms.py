"""Forms for a study's grid, places and runs. They show coordinates in the grid's metres, as its map does."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

from assessments.engine import JsonObject
from assessments.engine.document.json_files import decode
from assessments.engine.questions import NAME, Choice, Number, Part, Question, Text
from assessments.errors import Refused
from assessments.models import Terrain
from assessments.services import terrain as studies
from assessments.storage import files
from assessments.terrain.study import GROUNDS, Debris, Ground, Place, Rockfall
from assessments.web.forms.controls import ChoiceControl, Control, NumberControl, TextControl
from assessments.web.forms.parts import MORE, PartForm, controls_for, write
from assessments.web.forms.typed import AnswerError
from assessments.web.forms.uploads import FileControl, HeldFileControl

from .controls import PointsControl

if TYPE_CHECKING:
    from assessments.terrain.grid import Grid

FORMATS = "GPX, KML, KMZ, GeoJSON or a zipped shapefile."
COORDINATES = "Draw them, or type east and north on a line for each."
LARGEST_FILE, LARGEST_GRID, MOST_PATHS = 40 * 2**20, 100 * 2**20, 20_000_000
UNSTATED = "If the file is silent or wrong"
SLOPE = Number("Only ground as steep as", unit="°", maximum=90, help="55° picks out cliffs. Leave blank for all of it.")
GROUND = Choice(
    "Ground below the sources",
    {
        name: (label, "{}. Rn {}, Rt {}, μ {}.".format(such_as, *GROUNDS[name]))
        for name, label, such_as in (
            ("soft", "Soft", "Alluvium, colluvium"),
            ("talus", "Talus", "Landslide deposits"),
            ("sandstone", "Sandstone", "Consolidated clastic rock"),
            ("hard", "Hard", "Carbonate, basalt"),
        )
    },
    help="Without boulders to fit it to, the runout can be out by a factor of two.",
)
OWN_GROUND, BOULDERS = "Your own values for the ground", "Calibrate to mapped boulders"


def grid_controls(in_hand: JsonObject) -> list[Control]:
    kept = f" {in_hand['name']} is kept unless you choose another." if in_hand else ""
    limits = "GeoTIFF, ESRI ASCII, or a zip of tiles, as downloaded. Up to 36 million cells and 1,000 MB."
    unit = Choice("Unit of its heights", {"": "As the file says", "m": "Metres", "ft": "Feet"})
    crs = Text("Coordinate system", help="Such as EPSG:7856, which is GDA2020 / MGA zone 56.")
    return [
        FileControl(("upload",), Question("Elevation grid", help=limits + kept), required=not in_hand),
        TextControl(("crs",), crs, in_hand.get("crs"), fold=UNSTATED),
        ChoiceControl(("elevation_unit",), unit, in_hand.get("elevation_unit"), fold=UNSTATED),
    ]


@contextmanager
def faults_at(field: str, label: str) -> Iterator[None]:
    try:
        with studies.in_plain_words():
            yield
    except Refused as error:
        raise AnswerError(field, f"{label}: {error}") from None


class Editor:
    """A part of a study on a form. Its shape is drawn, or comes from a file."""

    PART: ClassVar[type[Part]]
    NOUN: ClassVar[str]
    SHAPES: ClassVar[Choice]
    POINTS: ClassVar[str]
    INTRO: ClassVar[str] = ""

    def __init__(self, terrain: Terrain, stored: JsonObject) -> None:
        self.terrain, self.stored, self.names = terrain, stored, dict[str, str]()

    @property
    def remark(self) -> str:
        """To show once it is saved."""
        return ""

    @cached_property
    def frame(self) -> "Grid":
        from assessments.terrain.layers import frame_of

        return frame_of(self.terrain.view)

    def controls(self) -> list[Control]:
        raise NotImplementedError

    def shaped(self, given: JsonObject) -> JsonObject:
        """The fields that are not plain answers."""
        raise NotImplementedError

    def points(self, name: str, label: str, points: list[list[float]] | None, **settings: str) -> Control:
        from assessments.terrain.drawn import moved

        shown = moved(points or [], self.frame.stated_crs, self.frame.crs)
        return PointsControl((name,), Question(label, help=COORDINATES), shown or None, **settings)  # type: ignore[arg-type]

    def stated(self, points: list[list[float]]) -> list[list[float]]:
        from assessments.terrain.drawn import moved

        return moved(points, self.frame.crs, self.frame.stated_crs)

    def shape_controls(self, held: JsonObject) -> list[Control]:
        shape = next((name for name in self.SHAPES.options if held.get(name)), next(iter(self.SHAPES.options)))
        kept = f" {self.terrain.names.get(held['file'])} is in use." if held.get("file") else ""
        return [
            ChoiceControl(("shape",), self.SHAPES, shape, required=True),
            self.points("points", self.POINTS, None if shape == "file" else held.get(shape), shape_from="shape"),
            HeldFileControl(("upload",), Question("The file", help=FORMATS + kept), most=LARGEST_FILE),
        ]

    def keep(self, upload: tuple[str, bytes]) -> str:
        with studies.arrived(upload[0], io.BytesIO(upload[1])) as path:
            self.names[stored := files.keep(path)] = upload[0][:150]
        return stored

    def shape_in(self, given: JsonObject, held: JsonObject) -> JsonObject:
        shape, points = given["shape"], given.get("points")
        if shape == "file":
            if not (given.get("upload") or held.get("file")):
                raise AnswerError("upload", "Choose the file")
            return {"file": self.keep(given["upload"]) if given.get("upload") else held["file"]}
        if shape == "anywhere":
            return {}
        if len(points or ()) < (fewest := {"line": 2, "area": 3}.get(shape, 1)):
            raise AnswerError("points", f"{self.POINTS}: draw or type at least {fewest}")
        return {shape: self.stated(points or [])}

    def read(self, form: PartForm) -> JsonObject | None:
        if not (form.is_bound and form.is_valid()):
            return None
        given = write(form.answers, {})
        plain = {name: answer for name, answer in given.items() if name in self.PART.model_fields}
        return plain | self.shaped(given) | ({"key": self.stored["key"]} if self.stored else {})


class PlaceEditor(Editor):
    PART, NOUN, POINTS = Place, "place", "Its points"
    SHAPES = Choice("What is it?", {"line": "A track or road", "area": "An area", "file": "From a file"})

    def controls(self) -> list[Control]:
        name, length = controls_for(Place, self.stored, ("name", "section_m"))
        return [name, *self.shape_controls(self.stored), length]

    def shaped(self, given: JsonObject) -> JsonObject:
        from assessments.terrain import drawn

        shape = self.shape_in(given, self.stored)
        place = Place(key="new", name=given["name"], section_m=given.get("section_m", 100), **shape)
        at = ("upload", "The file") if "file" in shape else ("points", self.POINTS)
        with faults_at(*at), studies.folder_with(shape) as folder:
            drawn.place(place, self.frame, folder)
        return shape


class RunEditor(Editor):
    POINTS = "The sources' points"
    SHAPES = Choice(
        "Where does it start?",
        {"anywhere": "Anywhere steep enough", "area": "In an area", "points": "At points", "file": "From a file"},
    )
    COUNT: ClassVar[str]

    def source_controls(self) -> list[Control]:
        sources = self.stored.get("sources", {})
        shape, *rest = self.shape_controls(sources)
        return [
            TextControl(("name",), NAME, self.stored.get("name"), required=True),
            shape,
            NumberControl(("slope",), SLOPE, sources.get("slope_from_deg")),
            *rest,
        ]

    def shaped(self, given: JsonObject) -> JsonObject:
        from assessments.terrain import drawn

        if given.get(self.COUNT, 0) > MOST_PATHS:
            raise AnswerError(self.COUNT, f"The portal runs at most {MOST_PATHS:,}")
        sources = self.shape_in(given, self.stored.get("sources", {}))
        at = ("upload", "The file") if "file" in sources else ("points", self.POINTS)
        with faults_at(*at), studies.folder_with(sources) as folder:
            shapes = drawn.marked(sources, self.frame, folder)
        if not sources and "slope" not in given:
            raise AnswerError("slope", "Give the slope from which ground is a source, or mark the sources")
        at_points = shapes and all(shape["kind"] == "Point" for shape in shapes)
        return {"sources": sources | ({"slope_from_deg": given["slope"]} if "slope" in given and not at_points else {})}


class RockfallEditor(RunEditor):
    PART, NOUN, COUNT = Rockfall, "rockfall", "rocks"

    def controls(self) -> list[Control]:
        ground = self.stored.get("ground", "talus")
        own = controls_for(
            Ground,
            ground if isinstance(ground, dict) else {},
            ("normal", "tangential", "rolling"),
            ("own",),
            OWN_GROUND,
        )
        for each in own:
            each.required = False
        boulders = Question("Or a file of them", help=f"A CSV of east and north, or points in {FORMATS}")
        return [
            *self.source_controls(),
            *controls_for(Rockfall, self.stored, ("diameter_m",)),
            ChoiceControl(("ground",), GROUND, ground if isinstance(ground, str) else "talus", required=True),
            self.points("boulders", "Where at least five came to rest", self.stored.get("observed"), fold=BOULDERS),
            HeldFileControl(("boulder_file",), boulders, fold=BOULDERS, most=LARGEST_FILE),
            *own,
            *controls_for(Rockfall, self.stored, ("density_kg_m3", "rocks"), fold=MORE),
        ]

    def _boulders_in(self, name: str, content: bytes) -> list[list[float]]:
        from assessments.terrain import drawn

        if name.lower().endswith((".csv", ".tsv", ".txt")):
            typed = PointsControl(("boulder_file",), Question("The boulders")).read({"boulder_file": decode(content)})
            return self.stated(typed or [])
        with studies.arrived(name, io.BytesIO(content)) as path:
            return drawn.points_in(path, self.frame)

    def shaped(self, given: JsonObject) -> JsonObject:
        from assessments.terrain import drawn

        found, observed = super().shaped(given), self.stated(given.get("boulders", []))
        if missing := given.get("own") and [
            name for name in ("normal", "tangential", "rolling") if name not in given["own"]
        ]:
            raise AnswerError(f"own-{missing[0]}", "Give all three of the ground's values, or none")
        with faults_at("boulder_file" if given.get("boulder_file") else "boulders", "The boulders"):
            if upload := given.get("boulder_file"):
                observed = self._boulders_in(*upload)
            drawn.check_boulders(observed, self.frame)
        return found | {"ground": given.get("own") or given["ground"]} | ({"observed": observed} if observed else {})


class DebrisEditor(RunEditor):
    PART, NOUN, COUNT = Debris, "debris", "paths"

    def controls(self) -> list[Control]:
        return [
            *self.source_controls(),
            *controls_for(Debris, self.stored, ("worst_runout_m",)),
            *controls_for(Debris, self.stored, ("paths",), fold=MORE),
        ]
