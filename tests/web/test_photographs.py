"""Site photographs."""

import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile as Upload
from PIL import Image

from assessments.reports.pdf import require_pango

from .conftest import draft, start


def picture(size=(60, 40), kind="JPEG", **options):
    Image.new("RGB", size, "olive").save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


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
