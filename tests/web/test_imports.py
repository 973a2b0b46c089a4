"""Starting from an example, a copy or a file; and photographs."""

import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile as Upload
from PIL import Image

from assessments.engine import best_estimate
from assessments.examples.catalogue import EXAMPLES
from assessments.models import Assessment, Hazard, Project
from assessments.reports.pdf import require_pango
from tests.support.documents import CASES, case, close, example, headlines

from .conftest import draft, start

TABLE = (CASES / "table-track.csv").read_text()
SITE = {"park": "Park", "name": "Site"}


def picture(size=(60, 40), kind="JPEG", **options):
    Image.new("RGB", size, "olive").save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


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


def test_a_photograph_is_stored_upright_and_without_its_metadata(owner):
    (exif := Image.Exif()).update({0x0112: 6, 0x010F: "Camera maker"})
    gallery = owner.get(f"/assessments/{start(owner).pk}/photographs/")
    page = gallery.save(
        {"image": Upload("a.png", picture((3000, 1500), exif=exif)), "caption": "The gully"}, "Add photograph"
    )
    stored = Image.open(io.BytesIO(owner.get(page.tree.xpath("//main//img/@src")[0]).content))
    assert (stored.size, dict(stored.getexif())) == ((1000, 2000), {})
    assert page.save({"caption": "From below"}, "Save caption").value("caption") == "From below"
    assert not page.save(button="Remove").tree.xpath("//main//img")


@pytest.mark.parametrize(
    "content",
    [b"<svg onload=alert(1)/>", picture((900, 900))[:700], picture(kind="TIFF"), bytes(26 * 2**20)],
    ids=range(4),
)
def test_what_is_not_a_usable_image_is_refused_and_the_caption_kept(owner, content):
    require_pango()
    page = owner.get(f"/assessments/{start(owner).pk}/photographs/").submit(
        {"image": Upload("a.jpg", content), "caption": "Kept"}, "Add photograph"
    )
    assert page.errors[0].startswith("Photograph is") and page.value("caption") == "Kept"


def test_knowing_a_photographs_hash_does_not_open_it(owner, outsider):
    assessment = start(owner)
    owner.get(f"/assessments/{assessment.pk}/photographs/").save(
        {"image": Upload("a.jpg", picture()), "caption": "Private"}, "Add photograph"
    )
    document = draft(assessment).document
    page = outsider.get("/assessments/import/").save({"file": Upload("a.json", json.dumps(document).encode())})
    assert "again" in page.text
    assert outsider.get(f"{page.url}photographs/{document['photographs'][0]['sha256']}.jpg").status == 404
