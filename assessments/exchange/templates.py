"""Tables to fill in, each holding an example to show how."""

import io
from itertools import zip_longest
from typing import Any

from xlsxwriter import Workbook

from assessments.engine.document.validation import MOST_COMBINATIONS

from .columns import choices_for, columns_for
from .guidance import EXPLAINED, RULES, meaning
from .workbook.tabs import HEADING, Column, Tab, add_sheets, drop_down

_MADE_UP = "Made up for this template"

# Each column with its cells, from the top. The first two are the guideline's Examples 5 and 1.
_COLUMNS: dict[str, dict[str, list[Any]]] = {
    "mobile": {
        "element": ["Loop track"] * 2,
        "method": ["mobile"] * 2,
        "development": ["existing"] * 2,
        "exposed_population": [120_000] * 2,
        "hazard": ["Rockfall", "Track fill failure"],
        "kind": ["rockfall", "fill_failure"],
        "annual_probability": ["1 in 2", "1 in 5"],
        "annual_probability_low": [],
        "annual_probability_high": [],
        "description": [],
        "impact": ["rockfall", "general"],
        "length_m": [0.3, 50],
        "width_fraction": [0.2, 1],
        "presence_factor": [1, 0.2],
        "vulnerability": ["", 0.5],
        "individual": ["Slowest walker"] * 2,
        "individual_traverses_per_year": [1, 1],
        "individual_speed_kmh": [1, 1],
        "subgroup": ["Walkers"] * 2,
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
        "annual_probability_low": [],
        "annual_probability_high": [],
        "description": [],
        "spatial_probability": [0.5],
        "societal_spatial_probability": [1],
        "presence_factor": [1],
        "vulnerability": [1],
        "individual": ["Guest"],
        "individual_hours_per_day": [12],
        "individual_days_per_year": [2],
        "subgroup": ["Guests"],
        "people": [4],
        "hours_per_day": [12],
        "days_per_year": [300],
        "basis": ["Guideline Example 1"],
    },
    "sections": {
        "element": ["Cliff track"] * 6,
        "section": ["Lower steps"] * 2 + ["Overhang"] * 2,
        "chainage_from_m": [0, 0, 250, 250],
        "chainage_to_m": [250, 250, 480, 480],
        "hazard": ["Small rocks", "Boulders"] * 2,
        "kind": ["rockfall"] * 4,
        "size_m": [0.2, 1] * 2,
        "annual_probability": [2, 0.1, 6, 0.3],
        "annual_probability_low": [1, "", 3],
        "annual_probability_high": [4, "", 12],
        "people_struck": [1, "", 1],
        "description": ["Fragments from the ledge", "Blocks from the cliff"] * 2,
        "subgroup": [""] * 4 + ["Walkers", "Families"],
        "people": [""] * 4 + [1, 4],
        "traverses_per_year": [""] * 4 + [36_000, 5_000],
        "speed_kmh": [""] * 4 + [2.5, 2],
        "method": ["mobile"],
        "development": ["existing"],
        "exposed_population": [30_000],
        "individual": ["Ranger"],
        "individual_traverses_per_year": [104],
        "individual_speed_kmh": [2],
        "basis": [_MADE_UP] * 6,
        "notes": [],
    },
}
METHODS = tuple(_COLUMNS)


def template(name: str) -> list[tuple[Any, ...]]:
    return [tuple(_COLUMNS[name]), *zip_longest(*_COLUMNS[name].values(), fillvalue="")]


def as_workbook(name: str) -> bytes:
    book = Workbook(file := io.BytesIO(), {"in_memory": True})
    sheet, heading, cell = book.add_worksheet("Hazards"), book.add_format(HEADING), book.add_format({"align": "left"})
    sheet.freeze_panes(1, 1)
    sheet.set_landscape()
    for index, (column, cells) in enumerate(_COLUMNS[name].items()):
        sheet.set_column(index, index, max(len(str(each)) for each in (column, *cells)) + 3, cell)
        sheet.write_string(0, index, column, heading)
        sheet.data_validation(0, index, 0, index, {"validate": "any", "input_message": meaning(column)})
        sheet.write_column(1, index, [None if each == "" else each for each in cells])
        if choices := choices_for(column):
            drop_down(sheet, index, MOST_COMBINATIONS, choices)
    add_sheets(book, [_guidance(_COLUMNS[name]["method"][0])])
    book.close()
    return file.getvalue()


def _guidance(method: str) -> Tab:
    tab = Tab("Guidance", Column("Filling in the Hazards sheet", 32), Column("", 110))
    for rule in RULES:
        tab.add(*rule).styles["A"] = {"bold": True}
    own = [column for column in EXPLAINED if column in columns_for(method)]
    other = [column for column in EXPLAINED if column not in own]
    for heading, columns in ((f"Columns for a {method} element", own), ("Only for the other method", other)):
        tab.add()
        tab.add(heading, "What goes in each").styles = {"A": HEADING, "B": HEADING}
        for column in columns:
            tab.add(column, meaning(column))
    return tab
