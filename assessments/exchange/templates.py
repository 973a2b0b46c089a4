"""Tables to fill in, each holding one of the guideline's examples to show how."""

from typing import Any

# Each column with its cells: Example 5 has two rows, and Example 1 has one.
_COLUMNS: dict[str, dict[str, list[Any]]] = {
    "mobile": {
        "element": ["Loop track"] * 2,
        "method": ["mobile"] * 2,
        "development": ["existing"] * 2,
        "exposed_population": [120_000] * 2,
        "hazard": ["Rockfall", "Track fill failure"],
        "kind": ["rockfall", "fill_failure"],
        "annual_probability": ["1 in 2", "1 in 5"],
        "description": ["", ""],
        "impact": ["rockfall", "general"],
        "length_m": [0.3, 50],
        "width_fraction": [0.2, 1],
        "presence_factor": [1, 0.2],
        "vulnerability": ["", 0.5],
        "individual": ["Slowest walker"] * 2,
        "individual_traverses_per_year": [1, 1],
        "individual_speed_kmh": [1, 1],
        "people": [1, 1],
        "traverses_per_year": [120_000] * 2,
        "speed_kmh": [2, 3],
        "basis": ["Guideline Example 5"] * 2,
    },
    "static": {
        "element": ["Cabin"],
        "method": ["static"],
        "development": ["existing"],
        "exposed_population": [600],
        "hazard": ["Debris flow"],
        "kind": ["debris_flow"],
        "annual_probability": ["1 in 200"],
        "description": [""],
        "spatial_probability": [0.5],
        "societal_spatial_probability": [1],
        "presence_factor": [1],
        "vulnerability": [1],
        "individual": ["Guest"],
        "individual_hours_per_day": [12],
        "individual_days_per_year": [2],
        "people": [4],
        "hours_per_day": [12],
        "days_per_year": [300],
        "basis": ["Guideline Example 1"],
    },
}
METHODS = tuple(_COLUMNS)


def template(method: str) -> list[tuple[Any, ...]]:
    return [tuple(_COLUMNS[method]), *zip(*_COLUMNS[method].values(), strict=True)]
