"""Adding photographs and drawings."""

import io
import json

import pillow_heif
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.files.uploadedfile import SimpleUploadedFile as Upload
from PIL import ExifTags, Image
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.pdf_utils.writer import copy_into_new_writer

from assessments.models import AuditEntry
from assessments.reports.pdf import require_pango
from assessments.services import photographs, workflow
from assessments.storage import drawings, files

from .conftest import draft, start


def picture(size=(60, 40), kind="JPEG", **options):
    Image.new("RGB", size, "olive").save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def from_a_phone(kind="JPEG", south=(33, 43, 55.2), east=(150, 18, 43.2)):
    """Held upright, so it lies on its side in the file: the sky is on the left."""
    pillow_heif.register_heif_opener()
    (image := Image.new("RGB", (300, 200), "red")).paste("blue", (0, 0, 150, 200))
    (exif := Image.Exif()).update({0x0112: 6, 0x010F: "Camera maker"})
    exif[ExifTags.IFD.GPSInfo] = {1: "S", 2: south, 3: "E", 4: east}
    image.save(file := io.BytesIO(), kind, exif=exif.tobytes(), xmp=b"<x>Camera maker</x>", comment="Camera maker")
    return file.getvalue()


def sheets(*sizes):
    """A PDF with a page of each size, in points."""
    first, *rest = (Image.new("L", size, 20 * number) for number, size in enumerate(sizes))
    first.save(file := io.BytesIO(), "PDF", save_all=True, append_images=rest)
    return file.getvalue()


def with_a_password(pdf):
    (writer := copy_into_new_writer(PdfFileReader(io.BytesIO(pdf), strict=False))).encrypt("secret")
    writer.write(file := io.BytesIO())
    return file.getvalue()


def gallery(user, assessment):
    return user.get(f"/assessments/{assessment.pk}/photographs/")


def upload(user, assessment, contents, **answers):
    chosen = [Upload(name, content) for name, content in contents.items()]
    return gallery(user, assessment).submit({"image": chosen} | answers, "Add photographs")


def held(assessment):
    return draft(assessment).data.get("photographs", [])


def stored(photo):
    return Image.open(io.BytesIO(files.read(files.photograph(photo["sha256"]))))


@pytest.mark.parametrize("kind", ["JPEG", "HEIF", "PNG", "WEBP"])
def test_a_photograph_is_stored_upright_and_without_its_metadata(owner, kind):
    page = upload(owner, assessment := start(owner), {"a.png": from_a_phone(kind)})
    content = owner.get(page.tree.xpath("//main//img/@src")[0]).content
    image = Image.open(io.BytesIO(content))
    assert (image.format, image.size, dict(image.getexif())) == ("JPEG", (200, 300), {})
    assert image.getpixel((100, 20))[2] > 200 and image.getpixel((100, 280))[0] > 200
    assert b"Camera maker" not in content and "Taken at -33.732, 150.312" in page.text
    assert "33.732" not in json.dumps([draft(assessment).data, [entry.said for entry in AuditEntry.objects.all()]])


def test_a_drawing_keeps_more_pixels_than_a_photograph(owner):
    upload(owner, assessment := start(owner), {"a.jpg": picture((4800, 2400))})
    upload(owner, assessment, {"a.jpg": picture((4800, 2400))}, kind="drawing")
    assert [(each.get("kind"), stored(each).size) for each in held(assessment)] == [
        (None, (2000, 1000)),
        ("drawing", (3600, 1800)),
    ]


def test_each_page_of_a_pdf_is_a_drawing(owner):
    page = upload(owner, assessment := start(owner), {"plan.pdf": sheets((1191, 842), (595, 842))}, caption="Plan")
    assert "Added 2 pictures" in page.text and "Drawing 2" in page.text
    assert [(each["kind"], each["caption"], stored(each).size) for each in held(assessment)] == [
        ("drawing", "Plan", (3600, 2545)),
        ("drawing", "Plan", (2544, 3600)),
    ]


UNUSABLE = {
    "text.jpg": (lambda: b"<svg onload=alert(1)/>", "is not a whole JPEG, HEIC, PNG or WebP image"),
    "half.jpg": (lambda: picture((900, 900))[:700], "is not a whole JPEG"),
    "half.heic": (lambda: from_a_phone("HEIF")[:-60], "is not a whole JPEG, HEIC"),
    "scan.tif": (lambda: picture(kind="TIFF"), "is not a whole JPEG"),
    "<b>.jpg": (lambda: b"", "is empty"),
    "huge.jpg": (lambda: bytes(26 * 2**20), "is larger than the limit of 25 MB"),
    "half.pdf": (lambda: sheets((99, 99))[:200], "is not a whole PDF"),
    "set.pdf": (lambda: sheets(*[(99, 99)] * 11), "has 11 pages; the limit is 10"),
    "locked.pdf": (lambda: with_a_password(sheets((99, 99))), "needs a password"),
    "scan.pdf": (
        lambda: sheets((1000, 1000)).replace(b"/Width 1000\n/Height 1000", b"/Width 9999\n/Height 9999"),
        "has an image on page 1 of more than the limit of 80 megapixels",
    ),
}


@pytest.mark.parametrize("name", UNUSABLE)
def test_a_file_that_cannot_be_used_is_named_and_the_others_are_added(owner, name):
    require_pango()
    make, reason = UNUSABLE[name]
    chosen = {"first.jpg": picture(), name: make(), "last.jpg": picture((9, 9))}
    page = upload(owner, assessment := start(owner), chosen, caption="Kept")
    assert len(page.errors) == 1 and page.errors[0].startswith(f"“{name}” {reason}")
    assert page.value("caption") == "Kept" and len(page.tree.xpath("//main//img")) == 2
    assert [stored(each).size for each in held(assessment)] == [(60, 40), (9, 9)]


def test_a_pdf_that_takes_too_long_is_stopped(owner, monkeypatch):
    monkeypatch.setattr(drawings, "MOST_SECONDS", 0.01)
    assert "seconds to draw" in upload(owner, start(owner), {"plan.pdf": sheets((99, 99))}).errors[0]


def test_a_fault_in_the_form_does_not_lose_the_upload(owner):
    page = upload(owner, assessment := start(owner), {"a.jpg": picture()}, caption="x" * 201, hazard="gone")
    assert page.errors == ["Caption has 201 characters; the limit is 200. It was left blank"]
    assert [(each["caption"], each.get("hazard")) for each in held(assessment)] == [("", None)]
    assert upload(owner, assessment, {}).errors == ["Choose at least one file"]


def test_a_batch_sent_again_adds_only_what_is_new_and_what_fits(owner, monkeypatch):
    monkeypatch.setattr(photographs, "MOST_HELD", 3)
    upload(owner, assessment := start(owner), {"1.jpg": picture((1, 1)), "2.jpg": picture((2, 2))})
    page = upload(owner, assessment, {f"{side}.jpg": picture((side, side)) for side in (2, 3, 4, 5)})
    assert "Already here: “2.jpg”" in page.text and [stored(each).width for each in held(assessment)] == [1, 2, 3]
    assert sorted(error.partition(" was not added. An assessment holds at most")[0] for error in page.errors) == [
        "“4.jpg”",
        "“5.jpg”",
    ]


def test_nothing_is_stored_for_an_assessment_that_is_with_the_reviewer(owner):
    page, before = gallery(owner, assessment := start(owner)), list(files.everything())
    workflow.submit(owner.account, assessment)
    page = page.submit({"image": Upload("a.jpg", picture((31, 17)))}, "Add photographs")
    assert "with the reviewer" in page.errors[0] and list(files.everything()) == before


def test_a_photographs_position_is_offered_as_the_sites(owner, colleague):
    page = upload(owner, assessment := start(owner, location="Below the lookout"), {"a.heic": from_a_phone("HEIF")})
    assert "The site has no position yet" in page.text and "latitude" not in draft(assessment).data["site"]
    assert "33.732" not in gallery(colleague, assessment).text
    assert "This is the site's position" in page.save(button="Use this position").text
    site = draft(assessment).data["site"]
    assert (site["latitude"], site["longitude"], site["location"]) == (-33.732, 150.312, "Below the lookout")


@pytest.mark.parametrize(("south", "east"), [((0, 0, 0), (0, 0, 0)), ((95, 0, 0), (150, 0, 0)), ((33,), (150,))])
def test_a_position_that_is_no_place_is_not_offered(owner, south, east):
    page = upload(owner, start(owner), {"a.jpg": from_a_phone(south=south, east=east)})
    assert "Added 1 picture" in page.text and "position" not in page.text


def test_knowing_a_photographs_hash_does_not_open_it(owner, outsider):
    assessment = start(owner)
    owner.get(f"/assessments/{assessment.pk}/photographs/").save(
        {"image": Upload("a.jpg", picture()), "caption": "Private"}, "Add photograph"
    )
    document = draft(assessment).document
    page = outsider.get("/assessments/import/").save({"file": Upload("a.json", json.dumps(document).encode())})
    assert "again" in page.text
    assert outsider.get(f"{page.url}photographs/{document['photographs'][0]['sha256']}.jpg").status == 404


def test_a_site_photograph_added_to_a_hazard_shows_both_and_typed_captions_are_saved(owner):
    upload(owner, assessment := start(owner), {"a.jpg": picture()})
    key, hazard = held(assessment)[0]["key"], draft(assessment).data["hazards"][0]["key"]
    sent = {"image": SimpleUploadedFile("a.jpg", picture()), "hazard": hazard, f"{key}.caption": "Typed"}
    owner.post(f"/assessments/{assessment.pk}/photographs/", sent)
    assert [(each["caption"], each.get("hazard")) for each in held(assessment)] == [("Typed", None), ("", hazard)]
