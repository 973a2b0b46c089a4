"""A small site's workbook, and editing it as a person would."""

import copy
import io
from functools import cache

from assessments.exchange.returned import read_workbook
from tests.exchange.sites import hut, site, track
from tests.exchange.spreadsheets import exported, inputs, opened

RECORD = {"record": {"events": 3, "years": 30}, "distribution": "evidence", "basis": "Rangers' log"}
ROCK = {"key": "rock", "name": "Rock", "kind": "rockfall", "size_m": 0.3, "annual_probability": RECORD}
SITE = site(
    track(), hut(time={"hours_per_day": 12, "days_per_year": 2}), p_h={"value": 0.001, "low": 1e-4, "high": 0.01}
)
SITE["hazards"].append(ROCK)
SITE["elements"][0]["exposures"].append({"hazard": "rock", "impact": "rockfall", "length_m": 0.3})
SITE |= {"conclusions": "Sound.", "photographs": [{"key": "p", "caption": "Cliff", "sha256": "0" * 64}]}
TIME, LENGTH = "elements.hut.individual.temporal_probability", "elements.track.exposures.rock.length_m"
FENCE = {"key": "f", "name": "Fence", "changes": [{"input": "hazards.rock.annual_probability", "factor": 0.1}]}


@cache
def original():
    return exported(SITE)


class Book:
    """Rows 2 to 4 of Hazards are the slide and the rock at the track, and the slide at the hut."""

    def __init__(self, content=None):
        self.book = opened(content or original())

    def input(self, address, value, heading="Value"):
        self.book["Inputs"].cell(inputs(self.book)[address].row, self._column("Inputs", heading)).value = value
        return self

    def hazard(self, row, **cells):
        for start, value in cells.items():
            self.book["Hazards"].cell(row, self._column("Hazards", start.replace("p_h", "p(h)"))).value = value
        return self

    def _column(self, title, start):
        return next(cell.column for cell in self.book[title][1] if cell.value.lower().startswith(start.lower()))

    def copy_row(self, row, title="Hazards"):
        self.book[title].append([cell.value for cell in self.book[title][row]])
        return self

    def delete(self, row, title="Hazards"):
        self.book[title].delete_rows(row)
        return self

    def reverse(self, title):
        rows = list(self.book[title].iter_rows(min_row=2))
        for row, values in zip(rows, [[cell.value for cell in row] for row in reversed(rows)], strict=True):
            for cell, value in zip(row, values, strict=True):
                cell.value = value
        return self

    def do(self, change):
        change(self.book)
        return self

    @property
    def content(self):
        self.book.save(file := io.BytesIO())
        return file.getvalue()

    def read(self):
        return read_workbook(self.content)


def changed(change):
    change(document := copy.deepcopy(SITE))
    return document
