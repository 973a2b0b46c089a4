"""A terrain study's result, for the terminal."""

from collections.abc import Iterator

from assessments.engine import JsonObject
from assessments.engine.working.notation import plain

from .terrain_words import exceedance

_HEADINGS = ("", "Reach", "Range", "Travel angle", "Energy, p95", "Height, p95")


def _row(name: str, found: JsonObject, on_grid: float) -> tuple[str, ...]:
    if found["reach"] is None:
        return name, "off the grid"
    span = f"{plain(found['low'], 3)} to {plain(found['high'], 3)}" if "low" in found else ""
    blow = (
        f"{plain(found[key], 3)} {unit}"
        for key, unit in (("energy_kj_p95", "kJ"), ("height_m_p95", "m"))
        if found.get(key) is not None
    )
    return (
        name + " (partly off the grid)" * (on_grid < 1),
        plain(found["reach"], 3),
        span,
        f"{found['travel_angle_deg']:.0f}°",
        *blow,
    )


def _table(result: JsonObject, kind: str, key: str) -> Iterator[str]:
    rows: list[tuple[str, ...]] = [_HEADINGS if kind == "rockfall" else ("", "Reach", "", "Travel angle")]
    for place in result["places"].values():
        rows.append(_row(place["name"], place[kind][key], place["on_grid"]))
        for each in place["sections"] if len(place.get("sections", ())) > 1 else ():
            rows.append(
                _row(
                    f"  {plain(each['from_m'], 6)} to {plain(round(each['to_m']), 6)} m",
                    each[kind][key],
                    each["on_grid"],
                )
            )
    widths = [max(len(row[column]) for row in rows if row[column:]) for column in range(len(rows[0]))]
    yield from ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _of_water(result: JsonObject) -> Iterator[str]:
    if result["rain"]:
        yield from ("", "Rain: the area that fails")
    for storm in result["rain"].values():
        areas = (f"{plain(each['unstable_area_m2'], 3)} m²" for each in (storm, storm.get("burnt")) if each)
        yield f"  {storm['name']}: {', and burnt '.join(areas)}"
    for place in (each for each in result["places"].values() if "rain" in each):
        storms = (exceedance(share) for name, share in place["rain"].items() if name.endswith("mildest"))
        yield f"  The mildest storm that reaches {place['name']}: {', and burnt '.join(storms).lower()}"
    for key, flood in result["floods"].items():
        peak = f", with a peak flow of {plain(flood['peak_flow_m3_s'], 3)} m³/s" if "hydrograph" in flood else ""
        yield from ("", f"Flood “{key}”: {plain(flood['wet_area_m2'], 3)} m² is wet{peak}")
        for place in result["places"].values():
            found = place["floods"][key]
            water = f"{found['hazard_class']}, {found['depth_m']} m deep at {found['velocity_m_s']} m/s"
            otherwise = "dry" if found["covered"] else "not covered"
            yield f"  {place['name']}: {water if found['hazard_class'] else otherwise}"


def summary(result: JsonObject) -> str:
    grid = result["grid"]
    cells = "{:,} by {:,} cells".format(*grid["cells"])
    lines = [result["title"], f"{cells} of {plain(grid['cell_m'][0], 3)} m, in {grid['crs'] or 'local metres'}"]
    for kind in ("rockfall", "debris"):
        for key, run in result[kind].items():
            low, median, high = (plain(each, 3) for each in run["runout_m"].values())
            lines += [
                "",
                f"{kind.capitalize()} “{key}”: a median runout of {median} m, with 90% from {low} to {high} m",
            ]
            if ground := run.get("ground"):
                values = ", ".join(f"{name} {plain(value, 2)}" for name, value in ground.items())
                fitted = f"fitted to {run['fit']['boulders']:,} boulders" if run["calibrated"] else "NOT CALIBRATED"
                lines.append(f"  Ground, {fitted}: {values}")
            lines += _table(result, kind, key)
    lines += _of_water(result)
    lines += [
        "",
        "Reach is the share of a run's releases that cross a line or enter an area. It is not a risk.",
    ] * bool(result["rockfall"] or result["debris"])
    return "\n".join([*lines, *(f"Warning, {each['address']}: {each['message']}" for each in result["warnings"])])
