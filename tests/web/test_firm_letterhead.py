import io
import zipfile

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from assessments.models import Letterhead
from assessments.services import integrity, letterheads, organisations
from assessments.storage import files
from riskportal.operations.backup import backup

from .accounts import trail
from .conftest import submitted


def encoded(image, kind="PNG", **options):
    image.save(content := io.BytesIO(), kind, **options)
    return content.getvalue()


def logo(colour="navy"):
    """Two bars with a transparent gap, inside a transparent margin."""
    image = Image.new("RGBA", (340, 140))
    for left in (20, 220):
        image.paste(colour, (left, 20, left + 100, 120))
    return encoded(image)


def upload(content):
    return SimpleUploadedFile("logo.png", content)


def shown(person, url="/letterhead/logo/"):
    return Image.open(io.BytesIO(person.get(url).content))


def test_it_is_set_once_for_the_firm_and_audited(owner, colleague, outsider, administrator):
    answers = {"address": "1 High St\r\n<b>Sydney</b>", "limitations": "For the client alone."}
    owner.get("/letterhead/").save(answers | {"logo": upload(logo())})
    assert colleague.get("/letterhead/").value("address").strip() == "1 High St\n<b>Sydney</b>"
    image = shown(colleague)
    assert (image.size, image.getpixel((0, 0)), image.getpixel((150, 50))[3]) == ((300, 100), (0, 0, 128, 255), 0)
    assert outsider.get("/letterhead/logo/").status == 404 and "Sydney" not in outsider.get("/letterhead/").text
    colleague.get("/letterhead/").save()
    (entry,) = trail("letterhead_changed")
    assert {change["label"] for change in entry.said["changes"]} == {"Logo", "Address", "Limitations"}
    assert "changed the letterhead of First Firm" in administrator.get("/audit/").text
    colleague.get("/letterhead/").save({"remove_logo": "on"})
    assert owner.get("/letterhead/logo/").status == 404 and Letterhead.objects.get().limitations


def test_a_jpeg_is_turned_upright_scaled_and_stripped(owner):
    exif = Image.Exif()
    exif[0x0112], exif[0x013B] = 6, "An artist"
    owner.get("/letterhead/").save({"logo": upload(encoded(Image.new("CMYK", (1000, 3000)), "JPEG", exif=exif))})
    image = shown(owner)
    assert (image.format, image.mode, image.size, dict(image.getexif())) == ("JPEG", "RGB", (1200, 400), {})


@pytest.mark.parametrize(
    ("content", "error"),
    [
        (b"<svg/>", "Logo is not a whole PNG or JPEG image"),
        (logo()[:200], "Logo is not a whole PNG or JPEG image"),
        (encoded(Image.new("RGBA", (9, 9), (255, 255, 255, 0))), "Logo is wholly transparent"),
        (encoded(Image.new("1", (6000, 5000))), "Logo has more than the limit of 25 megapixels"),
        (logo() + bytes(5 * 2**20), "Logo is larger than the limit of 5 MB"),
    ],
    ids=["svg", "cut", "blank", "pixels", "bytes"],
)
def test_a_bad_logo_is_refused_and_the_words_are_kept(owner, content, error):
    page = owner.get("/letterhead/").submit({"logo": upload(content), "address": "1 High St"})
    assert page.errors == [error] and not Letterhead.objects.exists()
    page.save()
    assert Letterhead.objects.get().particulars() == {"logo": "", "address": "1 High St", "limitations": ""}


def test_an_error_elsewhere_keeps_the_logo(owner):
    page = owner.get("/letterhead/").submit({"logo": upload(logo()), "address": "line\n" * 7})
    assert page.errors == ["Address has 7 lines; the limit is 6"] and "logo.png is kept" in page.text
    page.save({"address": "line"})
    assert shown(owner).size == (300, 100)


def test_a_colleagues_save_is_not_overwritten_unseen(owner, colleague):
    opened = owner.get("/letterhead/")
    colleague.get("/letterhead/").save({"limitations": "Theirs"})
    page = opened.submit({"limitations": "Mine"})
    assert "Someone changed this page" in page.errors[0] and "Theirs" in page.text
    page.save()
    assert Letterhead.objects.get().limitations == "Mine"


def test_a_merger_keeps_what_is_set_and_fills_what_is_not(owner, outsider, administrator):
    letterheads.save(owner.account, "Kept", "")
    letterheads.save(outsider.account, "Merged", "Limits", logo())
    organisations.merge(administrator.account, outsider.account.organisation, owner.account.organisation)
    kept = Letterhead.objects.get()
    assert (kept.address, kept.limitations, shown(outsider).size) == ("Kept", "Limits", (300, 100))
    assert not list(integrity.faults())


def test_a_revision_keeps_its_letterhead_and_the_audit_misses_its_logo(owner, reviewer):
    letterheads.save(owner.account, "Old address", "Old limits", logo())
    revision = submitted(owner)
    letterheads.save(owner.account, "New address", "New limits", logo("red"))
    page = reviewer.get(revision.get_absolute_url())
    assert "Old address" in page.text and "Old limits" in page.text and "New address" not in page.text
    assert shown(reviewer, page.tree.xpath("//img[@class='logo']/@src")[0]).getpixel((0, 0)) == (0, 0, 128, 255)
    assert not list(integrity.faults())
    default_storage.delete(files.logo(revision.frozen["firm"]["logo"]))
    assert [fault.partition(": ")[2] for fault in integrity.faults()] == ["the firm's logo is missing or altered"]


@pytest.mark.django_db(transaction=True)
def test_a_backup_holds_it(owner, tmp_path):
    letterheads.save(owner.account, "1 High St", "", logo())
    backup(tmp_path / "backup.zip")
    with zipfile.ZipFile(tmp_path / "backup.zip") as archive:
        assert b"1 High St" in archive.read("rows/assessments.letterhead")
        assert (
            archive.read(f"files/{files.logo(Letterhead.objects.get().logo)}") == owner.get("/letterhead/logo/").content
        )
