"""Starting from an example, a copy or a file; and photographs."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile as Upload

from assessments.engine import best_estimate
from assessments.examples.catalogue import EXAMPLES
from assessments.models import Assessment, Hazard, Project
from tests.support.documents import CASES, case, close, example, headlines

from .conftest import draft, start
from .test_photographs import picture

TABLE = (CASES / "table-track.csv").read_text()
SITE = {"park": "Park", "name": "Site"}


@pytest.mark.parametrize("slug", EXAMPLES)
def test_each_example_can_be_started_copied_exported_and_imported(owner, outsider, slug):
    page = owner.get(f"/examples/{slug}/")
    assert all(figure.printed in page.text and figure.why in page.text for figure in EXAMPLES[slug].figures)
    copy = page.save(button="Start from").save(button="Make a copy")
    exported = copy.follow("Download the document").content
    outsider.get("/assessments/import/").save({"file": Upload("a.json", exported)})
    expected = best_estimate(EXAMPLES[slug].document)
    for assessment in Assessment.objects.all():
        found = draft(assessment)
        assert (headlines(found.result), best_estimate(found.document)["options"], found.missing) == (
            close(headlines(expected)),
            close(expected["options"]),
            [],
        )
    assert Assessment.objects.count() == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"{", "not valid JSON"),
        (b"[" * 99_999, "nested"),
        (b"x" * 6_000_000, "5 MB"),
        (picture(), "not text"),
        (b"", "is empty"),
        (json.dumps(case("guideline-1-cabin") | {"titel": 1}).encode(), "did you mean “title”"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_upload_says_why_and_leaves_nothing(owner, content, message):
    page = owner.get("/assessments/import/").submit({"file": Upload("a.json", content), **SITE})
    assert message in page.errors[0] and not Project.objects.exists()


def test_a_file_is_kept_while_the_site_is_asked_for(owner):
    page = owner.get("/assessments/import/").submit(
        {"file": Upload("a.json", json.dumps(case("guideline-6-bus")).encode())}
    )
    assert "Park is required" in page.errors[0]
    assert "5.7 × 10⁻⁶" in page.save(SITE).text


def test_a_table_is_previewed_then_goes_in_whole_or_not_at_all(owner):
    broken = owner.get("/assessments/import/").submit(
        {"file": Upload("t.csv", TABLE.replace(",50,", ",fifty,").encode()), **SITE}
    )
    assert broken.errors == ["Row 3, column “length_m”: “fifty” is not a number: write it like 8.5 or 30,000"]
    values, url, _ = broken.form()
    owner.post(url, values | {"confirm": ""})
    assert not Assessment.objects.exists()
    preview = broken.save({"cells": TABLE.replace(",", "\t")})
    assert "4.48 × 10⁻³" in preview.text and not Assessment.objects.exists()
    preview.save(button="Import 2 rows")
    assert headlines(draft(Assessment.objects.get()).result) == close(
        headlines(best_estimate(case("guideline-5-track")))
    )


def test_a_table_updates_and_adds_to_an_assessment(owner):
    assessment = start(owner, example("guideline-5", bare=True))
    table = (
        TABLE.replace("Loop track", "Track")
        .replace("Rockfall,rockfall,0.5", "Second cliff,rockfall,0.25")
        .replace(",50,", ",25,")
    )
    preview = owner.get(f"/assessments/{assessment.pk}/import/").save({"cells": table})
    assert "50 m" in preview.text and "25 m" in preview.text and Hazard.objects.count() == 2
    preview.save(button="Import 2 rows")
    found = draft(assessment)
    f = [outcome["pairs"][0]["f"] for outcome in found.result["elements"]["track"]["hazards"].values()]
    assert f == close([8.64e-5, 2.2e-3, 4.32e-5], 2e-3)
    assert found.data["hazards"][1]["annual_probability"]["high"] == 0.4  # unchanged, so its range stays


def test_the_import_asks_whether_the_sections_share_their_individual(owner):
    table = (CASES.with_name("faults") / "track-by-section.csv").read_bytes()
    page = owner.get("/assessments/import/").save({"file": Upload("t.csv", table), "park": "P", "name": "S"})
    assert "the same person at all 9 elements?" in page.text and "2.2 × 10⁻⁵" in page.text
    for answer, verdict in (("one", "tolerable"), ("different", "acceptable")):
        page.save({"individuals": answer}, "Import 27")
        assert draft(Assessment.objects.last()).result["individual"]["verdict"] == verdict
