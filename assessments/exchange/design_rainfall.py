"""Design storms from the Bureau of Meteorology's table of design rainfall (IFD), as it is downloaded."""

import math
import re
from collections.abc import Collection

from assessments.engine import DocumentError, JsonObject
from assessments.engine.questions import quoted
from assessments.engine.working.notation import parse_number, plain

from .interpretation import Interpretation
from .opening import sheets_of
from .sheets import Cell, Rows

HOURS = (1, 6, 24, 72)  # those nearest are taken
EXCEEDANCES = (0.9, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.0005)  # likewise, of a table that has more
MOST_ROWS = 200
_MINUTES = re.compile(r"(?i)duration\W*(in )?\W*min")


def _exceedance(heading: Cell) -> float | None:
    """Of “1%”, “1 in 200”, “0.5EY” or “20%*”."""
    text = str(heading).strip(" *#").lower()
    try:
        found = -math.expm1(-parse_number(text[:-2])) if text.endswith("ey") else parse_number(text)
    except ValueError:
        return None
    return float(f"{found:.3g}") if 0 < found < 0.995 else None


def _number(cell: Cell, mark: str) -> float | None:
    try:
        return cell if isinstance(cell, float) else parse_number(str(cell), "," if mark == "," else ".")
    except ValueError:
        return None


def _table(content: bytes) -> tuple[Rows, int, int, str]:
    """Its rows, the place of its headings and of its minutes, and its decimal mark."""
    for sheet in sheets_of(content, MOST_ROWS, Interpretation()):
        rows = list(sheet.first(MOST_ROWS))
        for top, row in enumerate(rows):
            if minutes := [
                place for place, cell in enumerate(row) if len(str(cell)) < 30 and _MINUTES.match(str(cell).strip())
            ]:
                commas = sheet.delimiter != "," and any(re.fullmatch(r"\d+,\d\d?", str(c)) for r in rows for c in r)
                return rows, top, minutes[0], "," if commas else "."
    raise DocumentError("It has no column “Duration in min”. Give the Bureau's design rainfall table as downloaded.")


def _nearest(given: Collection[float], wanted: Collection[float]) -> list[float]:
    return sorted({min(given, key=lambda n: abs(math.log(n / each))) for each in wanted})


def read_storms(content: bytes) -> list[JsonObject]:
    """One of steady rain for each probability and duration, with a `name`, `annual_exceedance`, `hours` and `mm`."""
    rows, top, minutes, mark = _table(content)
    title = " ".join(str(cell) for row in rows[:top] for cell in row).lower()
    if ("depth" in title) == (by_the_hour := "intensity" in title):
        raise DocumentError(
            "Its title does not say whether it gives depth or intensity. Keep the lines above the table."
        )
    columns = {
        found: place for place, cell in enumerate(rows[top]) if place != minutes and (found := _exceedance(cell))
    }
    lengths = {n / 60: row for row in rows[top + 1 :] if row[minutes:] and (n := _number(row[minutes], mark)) and n > 0}
    if not (columns and lengths):
        raise DocumentError("It needs a column for each probability, such as 1%, and a row for each duration.")
    hours, storms = _nearest(lengths, HOURS), []
    for exceedance in reversed(_nearest(columns, EXCEEDANCES if len(columns) > len(EXCEEDANCES) else columns)):
        for length in hours:
            name, cell = (
                f"{plain(exceedance * 100, 3)}% in {plain(length, 3)} h",
                [*lengths[length], *[""] * 99][columns[exceedance]],
            )
            if (value := _number(cell, mark)) is None or not 0 < (mm := value * (length if by_the_hour else 1)) <= 1e4:
                raise DocumentError(f"Its rain for {name} must be a number up to 10,000 mm, not {quoted(cell)}.")
            storms.append({"name": name, "annual_exceedance": exceedance, "hours": length, "mm": round(mm, 2)})
    return storms
