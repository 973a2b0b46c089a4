"""Files in the layouts that people bring, through the command line: each is read right, or asked about."""

import io
import json
import sys

import pytest
from PIL import Image

from assessments.exchange.counters import read_counts
from assessments.exchange.hazard_table import read_hazard_table
from assessments.exchange.interpretation import Interpretation
from assessments.storage import images
from riskportal import cli
from tests.support.documents import CASES, close

FILES = CASES.with_name("files")
HUT = 1 - (1 - 0.002 * 0.5 * 0.25 * 0.2) * (1 - 0.01 * 0.1 * 0.25 * 0.1)


@pytest.fixture
def run(monkeypatch, capsys):
    """The result with what else was said; or, of a refusal, only that."""

    def run(command, name, *flags):
        monkeypatch.setattr(sys, "argv", ["riskportal", *command.split(), str(FILES / name), "--json", *flags])
        try:
            cli.main()
        except SystemExit as exit:
            assert exit.code == 2
            return capsys.readouterr().err
        printed = capsys.readouterr()
        return json.loads(printed.out) | {"said": printed.err}

    return run


RAIN = "estimate rainfall --daily 100 --two-day 150"


def storm_days(found):
    return [storm["date"] for storm in found["storms"]]


@pytest.mark.parametrize("name", ["reference.csv", "bureau.zip", "silo.csv", "cliflo.csv", "subdaily.csv"])
def test_a_year_of_rain_has_two_storms(run, name):
    found = run(RAIN, f"rain-{name}")
    assert storm_days(found) == ["2021-03-14", "2021-09-20"] and found["warnings"] == []
    assert found["annual_rate"] == close(2 / (365 / 365.25), 1e-4)
    assert (found["summary"]["mean_annual_mm"], found["summary"]["wettest_mm"]) == (
        close(644 / 365 * 365.25, 1e-4),
        120,
    )


def test_niwas_days_end_in_the_utc_evening_before(run):
    found = run(RAIN, "rain-niwa-datahub.csv")
    assert storm_days(found) == ["2021-03-13", "2021-09-19"] and found["annual_rate"] == close(2.0014, 1e-4)


@pytest.mark.parametrize(
    ("name", "unit"), [("inches-no-unit", "inches"), ("tenths-no-unit", "tenths"), ("ghcn", "tenths")]
)
def test_a_unit_is_never_assumed_and_a_wrong_one_is_queried(run, name, unit):
    assert "The file does not say. Give --unit mm|inches|tenths" in run(RAIN, f"rain-{name}.csv")
    found = run(RAIN, f"rain-{name}.csv", "--unit", unit)
    assert storm_days(found) == ["2021-03-14", "2021-09-20"] and found["warnings"] == []
    assert "In which unit is the column" in found["file"]["how_read"][0]
    assert "Check its unit" in run(RAIN, f"rain-{name}.csv", "--unit", "mm")["warnings"][0]["message"]


def test_missing_value_codes_are_not_storms(run):
    found = run(RAIN, "rain-9999-missing.csv")
    assert len(found["storms"]) == 2 and found["summary"]["days_observed"] == 362
    assert "taken as a code for missing" in found["warnings"][0]["message"]


def test_a_record_of_wet_days_only(run):
    assert "--absent dry|missing" in run(RAIN, "rain-wet-days-only.csv")
    # From 1 January to 27 December.
    assert run(RAIN, "rain-wet-days-only.csv", "--absent", "dry")["annual_rate"] == close(2 / 361 * 365.25, 1e-4)
    assert run(RAIN, "rain-wet-days-only.csv", "--absent", "missing")["annual_rate"] == close(9.49, 1e-3)


def test_a_merged_cell_is_one_total(run):
    found = run(RAIN, "rain-merged.xlsx", "--unit", "mm")
    assert found["storms"] == [{"date": "2020-03-03", "daily_mm": 160, "two_day_mm": 160, "accumulated": True}]
    assert found["summary"]["days_observed"] == 3


@pytest.mark.parametrize(
    ("name", "rule"), [("drizzle-between-storms", "both"), ("drizzle-between-storms", "either"), ("long-total", "both")]
)
def test_storms_stay_apart(run, name, rule):
    assert len(run(f"estimate rainfall --daily 150 --two-day 200 --rule {rule}", f"rain-{name}.csv")["storms"]) == 2


EVENTS = "estimate inventory --years 100"


def test_filtered_events_are_asked_about(run):
    assert "hides or filters out rows 3, 4 and 6" in run(EVENTS, "events-filtered.xlsx")
    assert [run(EVENTS, "events-filtered.xlsx", "--hidden", a)["events"] for a in ("ignored", "counted")] == [2, 5]
    cut = run(EVENTS, "events-filtered.xlsx", "--hidden", "counted", "--where", "Site=cliff b")
    assert (cut["events"], cut["annual_rate"]) == (3, 0.03)
    assert "applies to nothing" in run(EVENTS, "events-filtered.xlsx", "--hidden", "counted", "--where", "Sight=A")


def test_month_first_dates(run):
    found = run(EVENTS, "events-month-first.csv")
    assert found["events"] == 3 and "that order is unproven" in found["warnings"][0]["message"]
    found = run(EVENTS, "events-month-first.csv", "--dates", "month-first")
    assert (found["dates"], found["warnings"]) == (["2015-02-03", "2015-02-04", "2018-11-01"], [])
    assert run(EVENTS, "events-month-first-plain.csv")["dates"] == ["2015-02-04", "2015-02-23", "2018-11-19"]


@pytest.mark.parametrize("name", ["events-year-only.csv", "events-undated.csv"])
def test_events_count_without_their_dates(run, name):
    assert (run(EVENTS, name)["events"], run(EVENTS, name, "--from", "1")["events"]) == (4, 3)


READ = """reference.xlsx reference.ods reference.xls superscript.xlsx two-header-rows.xlsx hazards-in-columns.csv
    total-row.csv remarks.csv empty-fill-style.xlsx pts-heading.csv one-stray-byte.csv"""


@pytest.mark.parametrize("name", READ.split())
def test_a_hazard_table_is_read(run, name):
    assert run("calculate", f"table-{name}")["individual"]["risk"] == close(HUT)


def test_one_stray_byte_spoils_no_name():
    imported = read_hazard_table((FILES / "table-one-stray-byte.csv").read_bytes(), "Hut")
    assert [hazard["name"] for hazard in imported.document["hazards"]] == ["Slide 35°", "Café boulder"]


def test_a_hidden_hazard_is_asked_about(run):
    refusal = run("calculate", "table-hidden-row.xlsx")
    assert "Old slide (superseded)" in refusal and "--hidden ignored|counted" in refusal
    found = run("calculate", "table-hidden-row.xlsx", "--hidden", "ignored")
    assert found["individual"]["risk"] == close(HUT) and "Left out: row 4, which the sheet hides" in found["said"]
    counted = run("calculate", "table-hidden-row.xlsx", "--hidden", "counted")
    assert counted["individual"]["risk"] == close(1 - (1 - HUT) * (1 - 0.05 * 0.5 * 0.25 * 0.2))


def test_ags_headings_ask_for_what_they_lack_and_their_risk_is_compared(run):
    refusal = run("calculate", "table-ags-headings.csv")
    assert '--set "development=existing|new"' in refusal and '--set "exposed_population@Hut=VALUE"' in refusal
    flags = "--set", "development=existing", "--set", "exposed_population=2"
    found = run("calculate", "table-ags-headings.csv", *flags)
    assert found["individual"]["risk"] == close(HUT) and "agrees with ours in every row" in found["said"]
    wrong = (FILES / "table-ags-headings.csv").read_bytes().replace(b"2.5e-05", b"2.5e-06")
    imported = read_hazard_table(wrong, "Hut", "existing", understood=Interpretation({"set:exposed_population": "2"}))
    assert "row 3 has 2.5 × 10⁻⁶ where we get 2.5 × 10⁻⁵" in imported.notes[0]


def test_time_present_may_differ_by_hazard(run):
    assert run("calculate", "table-pts-differs.csv")["individual"]["risk"] == close(1 - (1 - 5e-5) * (1 - 5e-6))


def test_a_visitor_counter():
    found = read_counts((FILES / "visitor-counter.csv").read_bytes(), Interpretation())
    assert found == {"passes": 200, "days": 4, "first_day": "2021-03-01", "last_day": "2021-03-04", "months": [3]}


def test_a_phones_photograph():
    with (FILES / "photo.heic").open("rb") as file:
        picture = Image.open(io.BytesIO(images.read(file, 2000).jpeg))
    red, green, blue = picture.getpixel((160, 120))
    assert picture.size == (320, 240) and green > max(red, blue) + 20
