"""The sizes of the falls in an inventory, for fitting a magnitude-frequency law."""

import math
from dataclasses import replace

from .headings import Column
from .interpretation import Interpretation
from .inventory import MOST_ROWS, VOLUME
from .sheets import Cell
from .tables import read_table

_SIZES = {
    "diameter": Column(("size_m", "block_size", "rock_size"), ("m", "metres"), rivals=("volume",)),
    "volume": replace(VOLUME, aliases=VOLUME.aliases[1:]),
}


def read_diameters(content: bytes, understood: Interpretation | None = None) -> list[float]:
    """In metres. A volume is taken as a sphere's, which gives a larger diameter than a cube's side."""
    table = read_table(
        content, _SIZES, MOST_ROWS, others_ignored=True, least=1, understood=understood, needs=("diameter",)
    )
    column = "diameter" if "diameter" in table.headings else "volume"

    def diameter(row: int, column: str, cell: Cell) -> float | None:
        if cell == "":
            table.complain(row, column, "is required for every fall. Give an estimate, or delete the row")
        elif (size := table.number(row, column, cell)) is not None:
            if 0 < size <= 1e12:
                return size if column == "diameter" else math.cbrt(6 * size / math.pi)
            table.complain(row, column, "must be more than 0, and at most 10¹²")
        return None

    found = table.by_value(column, diameter)
    table.finish()
    return [found[cell] or 0 for cell in table.cells[column]]
