"""The sizes of the falls in an inventory, for fitting a magnitude-frequency law."""

import math

from assessments.engine import DocumentError

from .tables import Column, read_table

_SIZES = {
    "diameter": Column(("diameter_m", "size_m"), ("m",)),
    "volume": Column(("volume_m3",), ("m3", "cubic_metres")),
}


def read_diameters(content: bytes) -> list[float]:
    """In metres. A volume is taken as a sphere's, which gives a larger diameter than a cube's side."""
    table = read_table(content, _SIZES, 10_000, others_ignored=True, least=1)
    column, found = "diameter" if "diameter" in table.headings else "volume", []
    for row, cells in table.rows:
        if column not in cells:
            table.complain(row, column, "is required for every fall. Give an estimate, or delete the row")
        elif (size := table.number(row, column, cells[column])) is not None:
            if not 0 < size <= 1e12:
                table.complain(row, column, "must be more than 0, and at most 10¹²")
                continue
            found.append(size if column == "diameter" else math.cbrt(6 * size / math.pi))
    if table.problems:
        raise DocumentError(table.problems[:20])
    return found
