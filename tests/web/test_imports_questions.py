"""What a file leaves open is asked on the page, without choosing the file again."""

import hashlib

from django.core.files.uploadedfile import SimpleUploadedFile as Upload

from assessments.engine import best_estimate
from assessments.models import Assessment
from tests.exchange.test_files import FILES, HUT
from tests.support.documents import case, close, example

from .conftest import draft, edit, start, submitted
from .test_evidence import estimator, frequency

SITE = {"park": "Park", "name": "Site"}
THRESHOLDS = {"daily_mm": "100", "two_day_mm": "150"}


def upload(name):
    return Upload(name, (FILES / name).read_bytes())


def test_a_table_is_asked_for_what_it_lacks(owner):
    page = owner.get("/assessments/import/").save({"file": upload("table-ags-headings.csv"), **SITE})
    assert "2 questions about table-ags-headings.csv" in page.text
    page = page.save({"read:set:development": "existing", "read:set:exposed_population_hut": "two"})
    assert "“two” will not do" in page.text
    page = page.save({"read:set:exposed_population_hut": "2"})
    assert "agrees with ours in every row" in page.text and not Assessment.objects.exists()
    page.save(button="Import 2 rows")
    found = draft(Assessment.objects.get())
    assert found.result["individual"]["risk"] == close(HUT)
    assert [hazard["kind"] for hazard in found.data["hazards"]] == ["landslide", "rockfall"]


def test_a_choice_changed_after_the_preview_is_previewed_again_and_reaches_the_reviewer(owner, reviewer):
    page = owner.get("/assessments/import/").save({"file": upload("table-hidden-row.xlsx"), **SITE})
    page = page.save({"read:hidden": "counted"}).submit({"read:hidden": "ignored"}, "Import 3 rows")
    assert "changed since the preview" in page.errors[0] and not Assessment.objects.exists()
    page.save(button="Import 2 rows")
    notes = draft(Assessment.objects.get()).data["import_notes"]
    revision = submitted(owner, example(bare=True) | {"import_notes": notes})
    seen = reviewer.get(revision.get_absolute_url()).text
    assert hashlib.sha256((FILES / "table-hidden-row.xlsx").read_bytes()).hexdigest() in seen
    assert "Do such rows count? Leave them out" in seen


def test_an_unknown_column_is_kept_as_a_note(owner):
    table = (FILES / "table-remarks.csv").read_text().replace("Remarks", "Seen from")
    page = owner.get("/assessments/import/").save({"cells": table, **SITE})
    assert "Left out: the column “Seen from”" in page.text
    page.save({"read:column:seen_from": "note"}, "Read it again").save(button="Import 2 rows")
    assert draft(Assessment.objects.get()).data["hazards"][0]["description"] == "Seen from: seen from track"


def test_an_element_that_is_there_need_not_be_described_again(owner):
    assessment = start(owner, case("guideline-static-resort"))
    name, before = draft(assessment).data["elements"][0]["name"], draft(assessment).result["individual"]["risk"]
    table = f"element,hazard,P(H),P(S:H),V(D:T)\n{name},Slip,0.001,0.5,0.2\n"
    owner.get(f"/assessments/{assessment.pk}/import/").save({"cells": table}).save(button="Import 1 row")
    present = draft(assessment).checked.document.elements[0].individual.temporal_probability.best
    assert draft(assessment).result["individual"]["risk"] == close(1 - (1 - before) * (1 - 1e-4 * present))


def test_a_unit_does_not_carry_over_to_another_file(owner):
    assessment = start(owner, case("guideline-2-lookout"))
    page = estimator(owner, assessment, "A daily rainfall record")
    page = page.save({"upload": upload("rain-inches-no-unit.csv"), **THRESHOLDS})
    assert "In inches: the wettest day is then 120 mm" in page.text and "Saved:" not in page.text
    page = page.save({"read:unit": "inches"})
    assert frequency(assessment) == close(2.0014, 1e-4) and "The wettest day, 2021-03-14" in page.text
    page = page.save({"daily_mm": "115"})  # the file is still held
    assert frequency(assessment) == close(1.0007, 1e-4)
    assert "1 question about rain-tenths" in page.save({"upload": upload("rain-tenths-no-unit.csv")}).text
    assert frequency(assessment) == close(1.0007, 1e-4)


def test_an_inventory_is_filtered_on_the_page(owner):
    assessment = start(owner, case("guideline-2-lookout"))
    page = estimator(owner, assessment, "A record of events")
    page = page.save({"upload": upload("events-filtered.xlsx"), "years": "10"})
    page = page.save({"read:hidden": "counted", "read:where:site": "Cliff B"})
    assert frequency(assessment) == close(0.3) and page.value("events") == "3"
    assert "Which rows of “Site” are kept? Cliff B" in owner.get(page.url).text


def test_a_counter_gives_traverses_a_year_with_its_warning(owner):
    assessment = start(owner, example("guideline-5", bare=True))
    group = f"elements.track.subgroups.{draft(assessment).data['elements'][0]['subgroups'][0]['key']}"
    page = edit(owner, assessment, group).save(button="Use a visitor counter")
    page = page.save({"upload": upload("visitor-counter.csv")})
    assert "n is 18,250 a year" in page.text and "The counter saw 4 days, all in March" in page.text
    page.save({"share": "0.4", "passes_per_unit": "2"})
    edit(owner, assessment, group).save()
    assert draft(assessment).checked.document.elements[0].subgroups[0].traverses_per_year.best == close(3650)
    assert "counter_short" in [warning["code"] for warning in best_estimate(draft(assessment).document)["warnings"]]
