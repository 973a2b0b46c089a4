"""A study's floods: each imported or simulated, then measured at its places."""

import math
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from assessments.engine import VERSION, JsonObject
from assessments.engine.document.json_files import fingerprint
from assessments.engine.working.notation import plain

from . import floods, shallow_water, storms
from .problems import about
from .study import Flood

if TYPE_CHECKING:
    from .analysis import Analysis


class Simulated(NamedTuple):
    """A simulation's own arrays, which a later run of the study can be given in its folder to spare it the work."""

    file: str
    arrays: dict[str, np.ndarray]


def effort_of(model: shallow_water.Model) -> float:
    """In paths."""
    return shallow_water.expected_seconds(model.given, model.grid, float(model.cell.max())) * 100_000


def _simulated(analysis: "Analysis", part: Flood, model: shallow_water.Model) -> tuple[floods.Flooded, JsonObject]:
    study, start = analysis.study, analysis.done
    same = analysis.sha256, study.crs, study.elevation_unit, model.given.model_dump(), VERSION
    if (kept := analysis.folder / f"simulation-{fingerprint(same)[:32]}.npz").exists():
        found = dict(np.load(kept))
    else:
        stage, effort = f"Simulating “{(part.name or part.key)[:100]}”", effort_of(model)
        found = model.run(lambda share: analysis.advance(start + share * effort - analysis.done, stage))
    if analysis.on_map:
        analysis.on_map(analysis, Simulated(kept.name, found))
    depth, velocity, product = map(model.on_the_grid, found["grids"])
    flood = floods.Flooded.of(part, depth, velocity, product, np.isfinite(analysis.grid.z))
    hours, flow = found["hours"], found["flow"]
    shown = [
        int(each[flow[each].argmax()])
        for each in np.array_split(np.arange(len(flow)), shallow_water.READINGS)
        if each.size
    ]
    message = (
        "This is clear water, with no soakage, culverts, sediment or debris, and is for screening. Its cells of "
        f"{plain(float(model.cell.max()), 2)} m understate the depth in a channel less than about ten cells wide."
    )
    analysis.warn("clear_water", f"floods.{part.key}", message)
    if model.is_still_dammed:
        message = "The ground still holds the reservoir back after its collapse, so the flood is understated."
        analysis.warn("still_dammed", f"floods.{part.key}", f"{message} Outline the whole of the dam.")
    if flow[-1] > 0.98 * flow.max() and flow[-1] > 1.02 * flow[len(flow) * 9 // 10]:
        analysis.warn(
            "still_rising", f"floods.{part.key}", "The flow is still rising at the end, so simulate for longer."
        )
    return flood, {
        "cell_m": float(model.cell.max()),
        "peak_flow_m3_s": float(flow.max()),
        "hydrograph": {"hours": hours[shown].round(4).tolist(), "flow_m3_s": flow[shown].round(3).tolist()},
        "volumes_m3": dict(zip(("rain", "released", "left_grid", "remaining"), found["volumes"].tolist(), strict=True)),
    }


def flood(analysis: "Analysis", part: Flood, model: shallow_water.Model | None) -> JsonObject:
    analysis.advance(storms.EFFORT, f"Mapping “{(part.name or part.key)[:100]}”")
    if model:
        with about(f"floods.{part.key}"):
            flood, found = _simulated(analysis, part, model)
    else:
        flood, found = (
            floods.imported(part, analysis.grid, analysis.folder, partial(analysis.warn_at, f"floods.{part.key}")),
            {},
        )
    for target in analysis.targets:
        analysis.found[target.number]["floods"][part.key] = floods.at(target, flood, analysis.grid)
    for place in analysis.study.places:
        if (share := analysis.found[analysis.places[place.key].number]["floods"][part.key]["covered"]) < 1:
            message = f"It covers only {math.floor(share * 100)}% of “{place.name}”. Nothing is known of the rest."
            analysis.warn("partly_off_flood", f"floods.{part.key}", message)
    if analysis.on_map:
        analysis.on_map(analysis, flood)
    wet = flood.classes > 0
    return found | {
        "annual_probability": part.annual_probability,
        "wet_area_m2": int(wet.sum()) * math.prod(analysis.grid.cell),
        "depth_m": float(flood.depth[wet].max(initial=0)),
        "velocity_m_s": float(flood.velocity[wet].max(initial=0)),
    }
