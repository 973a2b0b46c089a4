"""A table as people really save it gives the clean file's result; what is ambiguous is named."""

import csv
import gzip
import io
import zipfile
from datetime import date, datetime, timedelta

import openpyxl
import pytest
from openpyxl.styles import Font

from assessments.engine import DocumentError, best_estimate
from assessments.exchange import templates, writing
from assessments.exchange.hazard_table import read_hazard_table
from assessments.exchange.records import read_inventory, read_rainfall
from tests.support.documents import CASES, case, close, headlines

CLEAN = (CASES / "table-track.csv").read_text()
ROWS = list(csv.reader(io.StringIO(CLEAN)))
TRACK = close(headlines(best_estimate(case("guideline-5-track"))))


def result_of(content):
    imported = read_hazard_table(content if isinstance(content, bytes) else content.encode(), "Table")
    if imported.problems:
        raise DocumentError(imported.problems)
    return headlines(best_estimate(imported.document))


def workbook(rows=ROWS, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([float(cell) if cell.replace(".", "").isdigit() else cell or None for cell in row])
    change(book.active)
    book.save(file := io.BytesIO())
    return file.getvalue()


def rewritten(content, old, new):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return file.getvalue()


def percent(sheet):
    sheet["J1"], sheet["J2"].number_format, sheet["J3"].number_format = "Width fraction (%)", "0%", "0%"


def formula(sheet):
    sheet["G3"] = "=1/5"


SAVED = {
    "clean": CLEAN,
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "Windows-1252": CLEAN.replace("Fresh", "Café –").replace("\n", "\r\n").encode("cp1252"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").replace("120000", "120.000"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title and blanks": "Loop track, December\n\n" + CLEAN.replace("\n", "\n,,,\n\n"),
    "headings": CLEAN.replace("length_m", " Length (m) ")
    .replace(",speed_kmh", ",SPEED [km/h]")
    .replace("annual_probability", "Annual Probability"),
    "words": CLEAN.replace("fill_failure", "Fill failure")
    .replace("mobile", "Mobile ")
    .replace("Rockfall,rockfall", "Rockfall,Rock fall")
    .replace("Loop track,M", "LOOP TRACK,M", 1),
    "notations": CLEAN.replace("0.2,general", "1 in 5,general")
    .replace("0.3,0.2", "0.3,20%")
    .replace("120000", '"120,000"'),
    "percent heading": CLEAN.replace("width_fraction", "Width fraction (%)")
    .replace("0.3,0.2", "0.3,20")
    .replace("50,1,", "50,100,"),
    "other units": CLEAN.replace("length_m", "Length (mm)").replace(",0.3,0.2", ",300,0.2").replace(",50,", ",50 m,"),
    "traverses a month": CLEAN.replace(",traverses_per_year", ",Traverses per month").replace(
        ",1,120000,", ",1,10000,"
    ),
    "return periods": CLEAN.replace("annual_probability", "Return period (years)")
    .replace("rockfall,0.5", "rockfall,2")
    .replace("0.2,general", "5,general"),
    "odds as a format": workbook(change=lambda sheet: setattr(sheet.cell(3, 7, 5), "number_format", '"1 in "0')),
    "lost superscript": CLEAN.replace("0.2,general", "2 x 10-1,general"),
    "unknown words": CLEAN.replace("basis", "Seen by"),
    "footnotes": CLEAN + "Sub-total,,,,,,0.7\nNote: made up\n\nPrinted on Monday\n",
    "gzip": gzip.compress(CLEAN.encode()),
    "said once": CLEAN.replace("mobile,existing,120000,Track", ",,,Track"),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "xlsx": workbook([["Title"], [], *ROWS]),
    "percent cells": workbook(change=percent),
    "merged cells": workbook(change=lambda sheet: sheet.merge_cells("A2:A3")),
    "cached formula": rewritten(workbook(change=formula), b"<f>1/5</f><v></v>", b"<f>1/5</f><v>0.2</v>"),
    "notes sheet first": workbook(change=lambda sheet: sheet.parent.create_sheet("Notes", 0).append(["Read me"])),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_file_as_people_save_it(name):
    assert result_of(SAVED[name]) == TRACK


REFUSED = {
    r"row 3, column “annual_probability”: is a date": workbook(
        change=lambda sheet: sheet.cell(3, 7, datetime(2026, 5, 1))
    ),
    r"row 3, .*is a date or time \(1-May\)": CLEAN.replace("0.2,general", "1-May,general"),
    r"row 3, .*is a date or time \(1/05/2026\)": CLEAN.replace("0.2,general", "1/05/2026,general"),
    r"row 3, column “exposed_population”: is 90,000, but row 2 gives 120,000": CLEAN.replace(
        "120000,Track", "90000,Track"
    ),
    r"“presense_factor” hold\? It is not a known column \(did you mean “presence_factor”": CLEAN.replace(
        "presence_f", "presense_f"
    ),
    r"Speed \(knots\)”\? Its heading has a unit that is not": CLEAN.replace(",speed_kmh", ",Speed (knots)"),
    r"row 3, column “speed_kmh”: must be between 0.01 and 400": CLEAN.replace("120000,3,", "120000,0,"),
    r"row 3, column “vulnerability”: is required": CLEAN.replace("0.2,0.5,", "0.2,,"),
    r"row 2: has .* under no heading": CLEAN.replace("120000,Rock", "120,000,Rock"),
    r"thousands or decimals": CLEAN.replace(",", ";").replace("0.3", "0,3").replace("120000", "120,000"),
    r"row 3, column “hazard”: repeats row 2": CLEAN.replace("Track fill failure", "Rockfall"),
    r"row 3, .*formula with no saved value": workbook(change=formula),
    r"row 2, .*shows the error #DIV/0!": workbook(change=lambda sheet: sheet.cell(2, 11, "#DIV/0!")),
    r"each hold a table": workbook(change=lambda sheet: sheet.parent.copy_worksheet(sheet)),
    r"as far down as row 90,000": workbook(change=lambda sheet: sheet.cell(90_000, 1, 5)),
    r"No header row": "just,some\nwords,here\n",
    r"no rows": CLEAN.splitlines()[0],
    r"not a whole XLSX": workbook()[:900],
    r"not a whole XLS workbook": b"\xd0\xcf\x11\xe0" + bytes(600),
    r"strikes through row 3": workbook(change=lambda sheet: setattr(sheet["E3"], "font", Font(strike=True))),
    r"is a PDF": b"%PDF-1.7",
    r"“Occupancy” hold\? It is not a known column, and it could be an input": CLEAN.replace(
        "width_fraction", "Occupancy"
    ),
    r"unpacks to more than": gzip.compress(bytes(41 * 2**20)),
    r"5 MB": CLEAN * 20_000,
    r"unpacks to more": rewritten(workbook(), b"<sheetData>", b"<sheetData>" + b" " * 50_000_000),
    r"limit of 20,000 rows": CLEAN + "a,b\n" * 20_000,
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_wrong_or_ambiguous_is_named(message):
    with pytest.raises(DocumentError, match=message):
        result_of(REFUSED[message])


@pytest.mark.parametrize(("method", "name"), [("static", "guideline-1-cabin"), ("mobile", "guideline-5-track")])
def test_each_template_gives_its_example(method, name):
    writing.write_xlsx("Hazards", templates.template(method), file := io.BytesIO())
    for content in (file.getvalue(), "".join(writing.csv_lines(templates.template(method)))):
        assert result_of(content) == close(headlines(best_estimate(case(name))))


def test_one_named_individual_is_one_person_across_elements():
    apart = CLEAN.replace("Loop track,mobile,existing,120000,Track", "Spur,mobile,existing,120000,Track")
    assert (
        result_of(apart)["risk"] == pytest.approx(1.1e-7, rel=1e-6, abs=0)
        and read_hazard_table(apart.encode(), "x").notes
    )
    together = (
        apart.replace("basis\n", "basis,individual\n")
        .replace("track\n", "track,Walker\n")
        .replace("nearby\n", "nearby,walker\n")
    )
    assert result_of(together)["risk"] == pytest.approx(1.1144e-7, rel=1e-6, abs=0)


BUREAU = """\
Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount (millimetres),\
Period over which rainfall was measured (days),Quality
IDCJAC0009,000000,2020,02,06,,,
IDCJAC0009,000000,2020,02,07,0.0,,Y
IDCJAC0009,000000,2020,02,08,,,
IDCJAC0009,000000,2020,02,09,,,
IDCJAC0009,000000,2020,02,10,310.4,3,Y
IDCJAC0009,000000,2020,02,11,12.0,1,N
"""


def test_the_bureaus_file_with_missing_and_accumulated_days():
    found = [(reading.day.day, reading.millimetres, reading.days) for reading in read_rainfall(BUREAU.encode())]
    assert found == [(7, 0, 1), (10, 310.4, 3), (11, 12, 1)]


@pytest.mark.parametrize("day", ["03/02/2020", "3.2.2020", "2020-02-03", "3 Feb 2020", "03-Feb-2020", "3/02/2020 9:00"])
def test_dates_are_day_first(day):
    assert read_rainfall(f"Date;Rain (mm)\n{day};1,5\n".encode())[0].day == date(2020, 2, 3)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("02/13/2020,1\n13/02/2020,1", "It has 13/2/2020 and 2/13/2020. Give --dates"),
        ("31/2/2020,1", "row 2, column “date”: “31/2/2020” is not a date"),
        ("3/2/20,1", "years of two figures"),
        ("3/2/2020,-999", "no day with a rainfall reading"),
        ("3/2/2020,999", "What does 999 mean"),
        ("3/2/2020,2500", "more than has ever fallen in a day"),
        ("2020-02,80", "each reading needs its day"),
        ("".join(f"1/{month}/2020,80\n" for month in range(1, 13)), "one reading a month"),
        ("3/2/2020,1\n3/2/2020,2", "repeats the date"),
    ],
)
def test_bad_rainfall(rows, message):
    with pytest.raises(DocumentError, match=message):
        read_rainfall(f"date,mm\n{rows}\n".encode())


def test_an_inventory_is_split_by_volume():
    days = [date(2010, 1, 1) + timedelta(400 * i) for i in range(4)]
    content = "Date,Volume (m³),Seen by\n" + "".join(
        f"{day:%d/%m/%Y},{volume},ranger\n" for day, volume in zip(days, (0.2, 1, 9.9, 10), strict=True)
    )
    assert read_inventory(content.encode(), 1, 10) == [day.isoformat() for day in days[1:3]]


def test_a_written_sheet_keeps_each_kind_of_value():
    rows = [("a", "b", "c"), (1, " =1+1 <&>", date(2026, 3, 1)), (True, "x\x00y", None), (2.5e-9, "Ōrākei", False)]
    writing.write_xlsx("Sheet", rows, file := io.BytesIO())
    found = list(openpyxl.load_workbook(file).active.values)
    assert found[1:] == [(1, " =1+1 <&>", datetime(2026, 3, 1)), (True, "xy", None), (2.5e-9, "Ōrākei", False)]
    assert (type(found[1][0]), type(found[2][0])) == (int, bool)
