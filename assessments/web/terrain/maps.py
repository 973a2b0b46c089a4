"""What the map of a study draws: pictures to lay over the grid, and shapes in its metres."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from django.urls import reverse

from assessments.engine import DocumentError, JsonObject
from assessments.findings.terrain_runs import Ran, percent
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

    def _shapes(self) -> Iterator[JsonObject]:
        from assessments.terrain import drawn, layers

        study, frame = self.terrain.study, layers.frame_of(self.terrain.view)
        runs = [each for kind in KINDS for each in study.get(kind, ()) if not self.ran or each["key"] == self.ran.key]
        with studies.folder_with([*study.get("places", ()), *(each.get("sources") for each in runs)]) as folder:
            for run in runs:
                for held, role in ((run.get("sources", {}), "source"), ({"observed": run.get("observed")}, "boulder")):
                    with suppress(DocumentError):  # running it says why
                        if run is not self.without or held.get("file"):
                            words = f"{run['name']}: {role}"
                            yield from (
                                each | {"role": role, "words": words} for each in drawn.marked(held, frame, folder)
                            )
            for place in (each for each in study.get("places", ()) if "file" in each or each is not self.without):
                try:
                    yield from self._place(place, drawn.place(Place(**place), frame, folder))
                except DocumentError:
                    self.off_grid.append(place["name"])

    def _place(self, place: JsonObject, parts: list[JsonObject]) -> Iterator[JsonObject]:
        reaches = self._reaches(place)
        for number, part in enumerate(parts):
            words, colour = place["name"] + f", from {part['from_m']:g} m" * (len(parts) > 1), legends.PLACE
            if reaches:
                reach = reaches[number]["reach"]
                colour = legends.OFF_GRID if reach is None else legends.REACH.colour_of(reach)
                words += ": off the grid" if reach is None else f": reach {percent(reach)}"
            label = f"{part['from_m']:g}" if number else place["name"]
            for shape in part["shapes"]:
                yield shape | {"role": "place", "colour": colour, "words": words, "label": label}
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
        }

    @property
    def reach(self) -> Legend | None:
        return legends.REACH if self.ran else None
