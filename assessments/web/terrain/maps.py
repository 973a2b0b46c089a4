"""What the map of a study draws: pictures to lay over the grid, and shapes in its metres."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from django.urls import reverse

from assessments.engine import DocumentError, JsonObject
from assessments.engine.working.notation import plain
from assessments.findings.terrain_runs import Ran, RanRain
from assessments.findings.terrain_used import cells_of
from assessments.models import Terrain
from assessments.services import terrain as studies
from assessments.terrain import legends
from assessments.terrain.legends import Legend
from assessments.terrain.study import KINDS, Place


def stored_files(terrain: Terrain) -> dict[str, str]:
    """Those of its grid and its latest run, by their own names."""
    return terrain.view.get("files", {}) | (terrain.run.record["files"] if terrain.run else {})


def link(terrain: Terrain, name: str) -> str:
    return reverse("terrain-file", args=[terrain.project_id, stored_files(terrain)[name][:64], name])


class Map:
    """`ran` is the run to show, and `without` is the part that is being drawn afresh."""

    def __init__(self, terrain: Terrain, ran: Ran | None = None, without: JsonObject | None = None) -> None:
        self.terrain, self.without = terrain, without
        study, then = terrain.study, ran.record["study"] if ran else {}
        same_grid = all(study.get(name) == then.get(name) for name in ("elevation", "crs", "elevation_unit"))
        self.ran, self.off_grid = ran if same_grid else None, list[str]()

    @cached_property
    def layers(self) -> list[JsonObject]:
        def layer(label: str, name: str, legend: Legend, *, on: bool = False) -> JsonObject:
            return {"label": label, "url": link(self.terrain, name), "legend": legend, "on": on}

        found = [layer("Slope", "slope.png", legends.SLOPE)]
        if not (ran := self.ran):
            return found + [layer("Cliffs", "cliffs.png", legends.CLIFFS, on=True)] * self.terrain.view["has_cliffs"]
        if isinstance(ran, RanRain):
            return found
        if ran.kind == "floods":
            return [
                *found,
                layer("Hazard class", f"floods-{ran.key}-class.png", legends.FLOOD, on=True),
                layer("Depth", f"floods-{ran.key}-depth.png", legends.DEPTH),
                layer("Velocity", f"floods-{ran.key}-velocity.png", legends.VELOCITY),
            ]
        return [
            *found,
            layer("Where they go", f"{ran.kind}-{ran.key}-passes.png", legends.PATHS, on=True),
            layer("Where they stop", f"{ran.kind}-{ran.key}-stops.png", legends.PATHS),
            layer("Sources", f"{ran.kind}-{ran.key}-sources.png", legends.SOURCES, on=True),
        ]

    def _reaches(self, place: JsonObject) -> list[JsonObject]:
        """None, if the place has changed since the run."""
        ran = self.ran
        return ran.places[place["key"]]["parts"] if ran and place in ran.record["study"]["places"] else []

    @cached_property
    def storm(self) -> JsonObject | None:
        """For each soil, a picture at each time, and what to say of it."""
        if not isinstance(ran := self.ran, RanRain):
            return None
        hours = ran.found[ran.storm]["hours"]
        times = ["Before the rain", *(f"After {plain(each, 3)} h" for each in hours[1:]), "At its lowest"]
        soils = [
            {
                "name": name,
                "frames": [
                    link(self.terrain, f"rain-{ran.storm}{'-burnt' * (name == 'Burnt')}-{n}.png")
                    for n in range(len(times))
                ],
                "areas": [f"{plain(area, 3)} m² fails" for area in (*soil["area_m2"], soil["unstable_area_m2"])],
            }
            for name, soil in ran.soils.items()
        ]
        return {"times": times, "soils": soils}

    def _marks(self) -> Iterator[tuple[JsonObject, str, str]]:
        """Shapes other than places, each with its role and its words."""
        study, ran = self.terrain.study, self.ran
        for kind in (*KINDS, "zones"):
            for part in study.get(kind, ()):
                if ran and ran.key != ("rain" if kind == "zones" else part["key"]):
                    continue
                reservoir = part.get("simulation", {}).get("reservoir", {})
                for held, role, noun in (
                    (part.get("sources", {}), "source", "source"),
                    ({"observed": part.get("observed")}, "boulder", "boulder"),
                    (part if kind == "zones" else {}, "source", "zone of soil"),
                    ({"area": reservoir.get("area")}, "source", "reservoir"),
                    ({"area": reservoir.get("dam")}, "source", "dam"),
                ):
                    if part is not self.without or held.get("file"):
                        yield held, role, f"{part['name']}: {noun}"

    def _shapes(self) -> Iterator[JsonObject]:
        from assessments.terrain import drawn, layers

        places, marks = self.terrain.study.get("places", []), [*self._marks()]
        frame = layers.frame_of(self.terrain.view)
        with studies.folder_with([*places, *(held for held, _, _ in marks)]) as folder:
            for held, role, words in marks:
                with suppress(DocumentError):  # running it says why
                    yield from (each | {"role": role, "words": words} for each in drawn.marked(held, frame, folder))
            for place in (each for each in places if "file" in each or each is not self.without):
                try:
                    yield from self._place(place, drawn.place(Place(**place), frame, folder))
                except DocumentError:
                    self.off_grid.append(place["name"])

    def _place(self, place: JsonObject, parts: list[JsonObject]) -> Iterator[JsonObject]:
        reaches = self._reaches(place)
        for number, part in enumerate(parts):
            words, colours = place["name"] + f", from {part['from_m']:g} m" * (len(parts) > 1), [legends.PLACE] * 2
            if reaches and (ran := self.ran):
                colours = [legends.of_a_place(ran.kind, reaches[number], burnt=burnt)[1] for burnt in (False, True)]
                words += f". {ran.shown.headings[0]}: {cells_of(ran.kind, reaches[number])[0]}"
            label = f"{part['from_m']:g}" if number else place["name"]
            for shape in part["shapes"]:
                yield shape | {"role": "place", "colours": colours, "words": words, "label": label}
                label = ""

    @cached_property
    def data(self) -> JsonObject:
        return {
            "corners": self.terrain.view["corners"],
            "cell_m": self.terrain.view["cell_m"][0],
            "hillshade": link(self.terrain, "hillshade.jpg"),
            "contours": link(self.terrain, "contours.json"),
            "layers": [each["url"] for each in self.layers],
            "shapes": [*self._shapes()],
            "source": legends.SOURCE,
            "storm": self.storm,
        }

    @property
    def keys(self) -> list[Legend]:
        """Those that always show."""
        if not self.ran or self.ran.kind == "floods":  # whose places are coloured as its water is
            return []
        return [legends.SAFETY] * bool(self.storm) + [legends.of_a_place(self.ran.kind, {})[0]]
