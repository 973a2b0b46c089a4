"""Exporting a workbook, editing it as a reviewer would, and asking LibreOffice and the engine what follows."""

import copy
import io
import re
import subprocess
from collections import defaultdict

import openpyxl

from assessments.engine import best_estimate
from assessments.engine.document.criteria import VERDICT_LABELS, published
from assessments.engine.document.outline import Outline
from assessments.exchange.workbook import workbook
from tests.support.processes import need


def exported(document):
    return workbook(document, best_estimate(document))


def opened(content, *, values=False):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=values)


def inputs(book):
    """The Value cells, by address."""
    return {row[6].value: row[3] for row in book["Inputs"].iter_rows(min_row=2) if row[6].value}


def shaded(book):
    return {address for address, cell in inputs(book).items() if cell.fill.fill_type}


def summary(book):
    return [book["Summary"][f"B{row}"].value for row in range(2, 6)]


def edited(content, edits):
    """An edit is to an address or to Sheet!A1."""
    cells = inputs(book := opened(content))
    for address, value in edits.items():
        sheet, _, place = address.partition("!")
        (book[sheet][place] if place else cells[address]).value = value
    return book


def recalculated(books, folder):
    """LibreOffice is slow over each file and sheet, so the books are stacked into one, and taken apart afterwards.

    That copy has no stored values, which LibreOffice would otherwise trust.
    """
    stack, places, above = openpyxl.Workbook(), [], 0
    for name, book in books.items():
        sheets = [sheet for sheet in book if sheet.title not in ("Working", "riskportal")]
        height = max(sheet.max_row for sheet in sheets)
        for sheet in sheets:
            stacked = stack[sheet.title] if sheet.title in stack else stack.create_sheet(sheet.title)
            for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
                value = _moved_down(cell.value, above, height) if cell.data_type == "f" else cell.value
                stacked.cell(above + cell.row, cell.column, value)
            places.append((name, sheet.title, above + 1, above + sheet.max_row))
        above += height
    stack.save(file := folder / "stack.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [need("soffice"), profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", file]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    stack, found = opened((folder / "out" / file.name).read_bytes(), values=True), defaultdict(openpyxl.Workbook)
    for name, title, first, last in places:
        sheet = found[name].create_sheet(title)
        for row in stack[title].iter_rows(first, last, max_col=books[name][title].max_column, values_only=True):
            sheet.append(row)
    return found


def _moved_down(formula, rows, height):
    formula = re.sub(r"(\$[A-Z]):(\$[A-Z])", rf"\1$1:\2${height}", formula)  # a whole column of this book alone
    return re.sub(r"(?<=[A-Z$])\d+", lambda row: str(int(row[0]) + rows), formula)


def engines(document, edits=None):
    """The engine's result, with the same edits made to the document."""
    outline = Outline(document := copy.deepcopy(document))
    for address, value in (edits or {}).items():
        node, name = outline.holder(address)
        if name.startswith("criteria."):
            if isinstance(criteria := document.get("criteria", "npws"), str):
                criteria = document["criteria"] = copy.deepcopy(published()[criteria])
            name = name.removeprefix("criteria.")
            (criteria if name == "societal_from" else criteria[document["development"]])[name] = value
        else:
            node.data[name] = value
    return best_estimate(document, working=False)


def headlines(result):
    societal = VERDICT_LABELS[result["societal"]["verdict"]] if result["societal"] else "Not assessed"
    individual = result["individual"]
    return [individual["risk"], VERDICT_LABELS[individual["verdict"]], societal, result["pll"]["value"]]
