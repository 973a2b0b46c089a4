"""The workbook's formulas, recalculated by LibreOffice and compared with the engine."""

import io
import subprocess

import openpyxl
import pytest

from assessments.engine import best_estimate
from assessments.engine.criteria import VERDICT_LABELS
from assessments.examples.catalogue import EXAMPLES
from assessments.exchange import writing
from assessments.exchange.workbook import workbook
from tests.support.documents import ALL_METHODS, case, close, generated
from tests.support.processes import need


def opened(document):
    return openpyxl.load_workbook(io.BytesIO(workbook(document, best_estimate(document))))


def test_libreoffice_gets_the_engines_results_even_after_an_input_is_changed(tmp_path):
    documents = [example.document for example in EXAMPLES.values()] + [case("guideline-3-office-per-subgroup")]
    documents += [generated(seed) for seed in range(15)] + [
        generated(seed, ALL_METHODS, elements=3) for seed in range(8)
    ]
    books = [opened(document) for document in documents]

    changed = case("guideline-5-track")
    books.append(opened(changed))
    for row in books[-1]["Inputs"].iter_rows():
        row[3].value = {
            "hazards.fill.annual_probability": 0.01,
            "elements.track.exposures.rockfall.length_m": 0.8,
        }.get(row[6].value, row[3].value)
    changed["hazards"][1]["annual_probability"], changed["elements"][0]["exposures"][0]["length_m"] = 0.01, 0.8
    documents.append(changed)

    for index, book in enumerate(books):
        book.save(tmp_path / f"{index}.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        need("soffice"),
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        tmp_path / "out",
        *tmp_path.glob("*.xlsx"),
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=300)

    for index, document in enumerate(documents):
        book, result = (
            openpyxl.load_workbook(tmp_path / "out" / f"{index}.xlsx", data_only=True),
            best_estimate(document),
        )
        societal = VERDICT_LABELS[result["societal"]["verdict"]] if result["societal"] else "Not assessed"
        expected = [
            result["individual"]["risk"],
            VERDICT_LABELS[result["individual"]["verdict"]],
            societal,
            result["pll"]["value"],
        ]
        assert [book["Summary"][f"B{row}"].value for row in range(2, 6)] == close(expected, 1e-8), document["title"]
        if result["societal"] and "Pairs" in book:
            points = [(row[5], row[8]) for row in book["Pairs"].iter_rows(min_row=2, values_only=True)]
            for point in result["societal"]["curve"]:
                assert pytest.approx((point["n"], min(point["f"], 1)), rel=1e-8, abs=0) in points


def test_users_text_never_becomes_a_formula():
    hostile, document = '=HYPERLINK("x","y")', case("guideline-5-track")
    document["title"] = document["hazards"][0]["name"] = document["elements"][0]["subgroups"][0]["name"] = hostile
    document["hazards"][0]["basis"] = hostile
    cells = [
        cell
        for sheet in opened(document)
        for row in sheet.iter_rows()
        for cell in row
        if "HYPERLINK" in str(cell.value)
    ]
    assert len(cells) > 5 and {cell.data_type for cell in cells} == {"s"}
    assert "".join(writing.csv_lines([["=1", "+1", " @a", -33.5]])) == "\ufeff'=1,'+1,' @a,-33.5\r\n"
