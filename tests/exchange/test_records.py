"""Records and spreadsheets in further layouts, made here."""

import io
import subprocess
import zipfile
from datetime import date, datetime, timedelta

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from assessments.engine import DocumentError
from assessments.exchange.counters import read_counts
from assessments.exchange.hazard_table import read_hazard_table
from assessments.exchange.interpretation import Interpretation
from assessments.exchange.inventory import count_in, read_events
from assessments.exchange.rainfall import read_record
from tests.support.documents import CASES
from tests.support.processes import need

from .test_files import FILES

DAYS = [date(2020, 1, 1) + timedelta(days) for days in range(20)]
RAIN = [0, 12.7, 0, 0, 254] * 4


def rain(text, **given):
    found = read_record(text if isinstance(text, bytes) else text.encode(), Interpretation(given)).readings
    return [(reading.day, reading.millimetres) for reading in found]


def lines(pattern):
    return "".join(pattern.format(day=d, mm=mm, inches=mm / 25.4) + "\n" for d, mm in zip(DAYS, RAIN, strict=True))


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


LAYOUTS = {
    "SILO's standard text": (
        '"17701231" 365 31/12/1770 -99.9\n" Daily rainfall by date for a station"\n\nDate Day Date2 T.Max Rain Srn\n'
        "(yyyymmdd) () (ddmmyyyy) (oC) (mm) ()\n" + lines("{day:%Y%m%d} {day:%j} {day:%d-%m-%Y} 25.0 {mm} 0"),
        {},
    ),
    "CliFlo with its preamble and footer": (
        "Station information:\nName,Agent Number\nSomewhere,9999\n\nRain: Daily\n"
        "Station,Date(NZST),Amount(mm),SofG,Period(Hrs)\n"
        + lines("9999,{day:%Y%m%d}:0900,{mm},-,24")
        + "\nTotal number of rows output = 20\n",
        {},
    ),
    "GHCN by station, with no header": (
        lines("X1,{day:%Y%m%d},TMAX,200,,,a,\nX1,{day:%Y%m%d},PRCP,{mm}e1,,,a,"),
        {"find:rainfall": "column_d", "unit": "tenths", "series": "PRCP"},
    ),
    "inches, month first": ("Date,Rain inches\n" + lines("{day:%m/%d/%Y},{inches:.2f}"), {}),
    "dates in words, last first": (
        "When,Rain (mm)\n" + "".join(reversed(lines("{day:%A %d %B %Y},{mm}").splitlines(True))),
        {},
    ),
    "a unit in words": ("Date,Rainfall in inches\n" + lines("{day},{inches:.2f}"), {}),
    "a row of units": ("Date,Rain (mm),Flag\n-,mm,-\n" + lines("{day},{mm},Y"), {}),
    "a column of times": ("Date,Time,Rain (mm)\n" + lines("{day},09:00,{mm}\n{day},15:00,0"), {}),
    "downloads that overlap": ("Date,mm\n" + lines("{day},{mm}") * 2, {}),
    "years of two figures": ("Date,mm\n" + lines("{day:%d/%m/%y},{mm}"), {"century": "recent"}),
    "two gauges read minutes apart": (
        "Time,Gauge,Rain (mm)\n" + lines("{day} 09:00,Upper,{mm}\n{day} 09:05,Lower,3"),
        {"series": "Upper"},
    ),
    "a running total": (
        "Date,Rain since 9am (mm)\n" + lines("{day} 10:00,0\n{day} 15:00,{mm}\n{day} 21:00,{mm}"),
        {"find:rainfall": "rain_since_9am_mm", "totals": "running"},
    ),
    "a running total, newest first": (
        "Date,Rain since 9am (mm)\n"
        + "".join(reversed(lines("{day} 10:00,0\n{day} 15:00,{inches}\n{day} 21:00,{mm}").splitlines(True))),
        {"find:rainfall": "rain_since_9am_mm", "totals": "running"},
    ),
    "two gauges": ("Date,Rain (mm),Rain (mm)\n" + lines("{day},1,{mm}"), {"find:rainfall": "rain_mm_column_c"}),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_another_layout_of_rain(name):
    text, given = LAYOUTS[name]
    assert rain(text, **given) == list(zip(DAYS, RAIN, strict=True))
    if given:
        with pytest.raises(DocumentError, match="Give --"):
            rain(text)


def test_dates_that_a_spreadsheet_turned_round_are_turned_back():
    book = openpyxl.Workbook()
    book.active.append(["Date", "Rain (mm)"])
    for day, mm in zip(DAYS, RAIN, strict=True):
        book.active.append([datetime(2020, day.day, 1) if day.day <= 12 else f"{day:%m/%d/%Y}", mm])
    assert rain(saved(book)) == list(zip(DAYS, RAIN, strict=True))


def test_the_sheet_or_the_file_in_a_zip_is_chosen():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("a.csv", "Date,mm\n2020-01-01,1\n")
        archive.writestr("b.csv", "Date,mm\n2020-01-01,2\n")
    with pytest.raises(DocumentError, match=r"each hold a table.*--sheet a.csv\|b.csv"):
        rain(file.getvalue())
    assert rain(file.getvalue(), sheet="b.csv") == [(DAYS[0], 2)]


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_other_spreadsheets_show_what_excel_would(kind, tmp_path):
    book = openpyxl.load_workbook(FILES / "table-hidden-row.xlsx")
    sheet = book.active
    sheet["G2"] = CellRichText("2 x 10", TextBlock(InlineFont(vertAlign="superscript"), "-3"))
    sheet["J1"], sheet["J2"].number_format, sheet["J3"] = "Vulnerability (%)", "0%", "=1/0"
    sheet.merge_cells("A2:A3")
    book.save(tmp_path / "hut.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run([need("soffice"), profile, "--headless", "--convert-to", kind, "hut.xlsx"], cwd=tmp_path, check=True)
    content = (tmp_path / f"hut.{kind}").read_bytes()
    with pytest.raises(DocumentError, match="hides or filters out row 4"):
        read_hazard_table(content, "Hut")
    imported = read_hazard_table(content, "Hut", understood=Interpretation({"hidden": "ignored"}))
    assert list(map(str, imported.problems)) == ["row 3, column “Vulnerability (%)”: shows the error #DIV/0!"]
    (_, slide), (_, boulder) = imported.rows
    assert (slide["annual_probability"], slide["vulnerability"], boulder["element"]) == (0.002, 0.2, "Hut")


def test_a_national_catalogue_is_cut_to_one_place():
    rows = (f"{n},Place {n % 1000},{-30 - n % 7},{1900 + n % 120}-06-15,{n % 4 or ''}\n" for n in range(200_000))
    content = ("Id,Locality,Latitude,Reported,Volume (m3)\n" + "".join(rows)).encode()
    everything = read_events(content, Interpretation())
    assert (count_in(everything), everything["dates"], len(everything["by_year"])) == (200_000, [], 120)
    given = {"where:locality": "place 7; Place 8", "where:latitude": "-31 to -30"}
    with pytest.raises(DocumentError, match=r"--unsized counted\|ignored"):
        read_events(content, Interpretation(given), 2)
    expected = sum(n % 1000 == 7 and n % 7 < 2 for n in range(200_000))  # those of Place 8 have no volume
    assert count_in(read_events(content, Interpretation(given | {"unsized": "ignored"}), 2)) == expected
    with pytest.raises(DocumentError, match="limit of 200,000 rows"):
        read_events(content + b"0,a,1,2020-01-01,1\n", Interpretation())


def test_whatever_is_known_of_a_date_is_kept():
    content = b"Date,Place\nc. 1930,A\nJuly 1968,A\nunknown,A\n,A\n3rd Feb 1994,A\nTotal,5\n"
    assert read_events(content, Interpretation()) == {
        "dates": ["1994-02-03"],
        "by_year": {"1930": 1, "1968": 1, "undated": 2},
    }


@pytest.mark.parametrize(
    ("text", "covers", "passes", "days"),
    [
        ("Date,Count\n2021-01,310\n2021-02,560\n", "after", 870, 59),
        ("Date,Count\n2021-01-01,5\n2021-01-08,70\n2021-01-15,140\n", "before", 210, 14),
        ("Date,Count\n2021-01-01,1000\n2021-01-02,1010\n2021-01-03,1030\n2021-01-04,1060\n", "running", 60, 3),
        ("Date,In,Out\n2021-01-01,10,8\n2021-01-02,,\n2021-01-03,4,5\n2021-01-04,1,2\n2021-01-05,0,0\n", "", 30, 4),
    ],
)
def test_what_a_count_covers(text, covers, passes, days):
    if covers:
        with pytest.raises(DocumentError, match="What is each count"):
            read_counts(text.encode(), Interpretation())
    found = read_counts(text.encode(), Interpretation({"counts": covers}))
    assert (found["passes"], found["days"]) == (passes, days)


def test_a_gauge_that_reads_nothing_for_over_a_year_is_asked_about():
    text = "Date,mm\n" + "".join(f"{DAYS[0] + timedelta(n)},{n % 2 * (not 100 <= n < 501)}\n" for n in range(600))
    with pytest.raises(DocumentError, match="No rain is recorded from 2020-04-10"):
        rain(text)
    assert (len(rain(text, silent="missing")), len(rain(text, silent="dry"))) == (199, 600)


def test_an_inspection_counts_as_its_falls_and_a_span_of_volume_on_its_side():
    content = b"Date,Number of rockfalls,Volume\n2020-01-01,3,1-3\n2021-01-01,0,5\n2022-01-01,2,<1\n2023-01-01,4,>10\n"
    assert [count_in(read_events(content, Interpretation(), least)) for least in (0, 1)] == [9, 7]
    with pytest.raises(DocumentError, match="does not show the class in row 2"):
        read_events(content, Interpretation(), 2)


def test_a_counter_is_queried_for_what_it_leaves_out_or_overstates():
    weekends = [day for n in range(100) if (day := DAYS[0] + timedelta(n)).weekday() > 4]
    rows = "".join(f"{day},{65535 if day == weekends[3] else 60},40,1,1\n" for day in weekends)
    understood = Interpretation({"counts": "day"})
    found = read_counts(f"Date,Walkers IN,Walkers OUT,Bikes IN,Bikes OUT\n{rows}".encode(), understood)
    assert found["passes"] == 100 * len(weekends) + 65535 - 60
    said = " ".join(understood.cautions)
    assert all(words in said for words in ("not from “Bikes IN”", "65,575 passes", "never saw a Monday"))


def test_a_column_that_is_given_its_meaning_keeps_the_unit_in_its_heading():
    table = (CASES / "table-track.csv").read_text().replace(",traverses_per_year", ",Daily walkers")
    chosen = Interpretation({"column:daily_walkers": "traverses_per_year"})
    imported = read_hazard_table(table.replace(",1,120000,", ",1,100,").encode(), "Track", understood=chosen)
    assert imported.document["elements"][0]["subgroups"][0]["traverses_per_year"] == 36_500
