"""Importing the agency's list of sites, with legacy figures and screening."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessments.models import AuditEntry, Site
from assessments.services import integrity, site_imports, stock
from tests.support.documents import example

from .conftest import approve, manager_of, submitted

LIST = """Park,Site,Asset ID,Lat,Long,Status,Class,Facility group,Reach,Verdict,PLL,Source,Report
Park NP,Site,A1,-33.5,150.5,,cut,1,,tolerable,0.5,Old Firm,
Park,=Old Road,A2,,,closed,,,,unacceptable,0.25,Old Firm,C:\\scans\\Road.PDF
Park,Old Steps,A3,,,,,,,unacceptable,0.125,,steps.pdf
Park,Low Wall,,,,,wall,4,,,,,
Park,High Cut,,,,,cut,2,50%,,,,
New Park,Plain,,,,,,,,,,,
"""


def preview(user, text=LIST, *reports):
    files = {
        "upload": SimpleUploadedFile("list.csv", text.encode()),
        "reports": [SimpleUploadedFile(*each) for each in reports],
    }
    return user.get("/sites/import/").submit(files, "Preview")


def shown(user, kind):
    return user.get(f"/sites/?kind={kind}").tree.xpath("//tbody//th/a/text()")


@pytest.fixture
def imported(owner, reviewer, manager):
    approve(reviewer, submitted(owner, example("guideline-1")))
    seen = preview(manager, LIST, ("road.pdf", b"%PDF-1.4 old"), ("other.pdf", b"%PDF-1.4 other"))
    assert "5 new sites, and 1 to change" in seen.text and "“New Park” will be a new park" in seen.text
    assert "not chosen: steps.pdf" in seen.text and "not attached: other.pdf" in seen.text and Site.objects.count() == 1
    seen.save(button="Import the list")


def test_each_site_is_of_one_kind_and_no_total_mixes_them(imported, manager):
    found = {kind: shown(manager, kind) for kind in stock.KINDS}
    assert found == {
        "assessed": ["Site"],
        "legacy": ["=Old Road", "Old Steps"],
        "screened": ["High Cut", "Low Wall"],
        "unrated": ["Plain"],
    }
    assert "0.375 a year for the 2 sites" in manager.get("/sites/?kind=legacy").text
    assert "1 site, 1 with" in (text := manager.get("/register/").text) and "0.00822 a year" in text
    assert Site.objects.get(name="High Cut").screening_index == pytest.approx(2 / 100 * 0.5)
    assert manager.get("/").tree.xpath("//*[@id='legacy']//li//a/text()") == ["Old Steps"]
    assert not list(integrity.faults())


def test_an_old_report_is_attached_as_legacy_and_does_not_verify(imported, manager):
    page = manager.get(Site.objects.get(reference="A2").get_absolute_url())
    assert "=Old Road Closed" in page.text and "Legacy, not verified" in page.text
    assert manager.get(page.tree.xpath("//a[. = 'road.pdf']/@href")[0]).content == b"%PDF-1.4 old"
    refused = page.follow("Attach an old report").submit({"reports": SimpleUploadedFile("a.pdf", b"text")})
    assert refused.errors == ["“a.pdf” is not a PDF"]


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_the_list_again_or_its_export_changes_nothing(imported, manager, extension):
    entries = AuditEntry.objects.count()
    preview(manager).save(button="Import the list")
    export = SimpleUploadedFile(f"sites.{extension}", manager.get(f"/sites/export.{extension}").content)
    assert "0 new sites, and 0 to change" in manager.get("/sites/import/").submit({"upload": export}, "Preview").text
    assert AuditEntry.objects.count() == entries


def test_an_export_renames_by_identifier_and_namesakes_can_be_edited(manager):
    preview(manager, "park,site,Site ID\nP,Cutting,A1\nP,Cutting,A2\n").save(button="Import the list")
    second = Site.objects.get(reference="A2")
    manager.get(f"/sites/{second.pk}/edit/").save({"owner": "Ranger"})
    preview(manager, f"riskportal_id,park,site\n{second.identifier},P,Upper cutting\n").save(button="Import the list")
    assert list(Site.objects.order_by("pk").values_list("name", "owner")) == [
        ("Cutting", ""),
        ("Upper cutting", "Ranger"),
    ]
    assert "is of no site in “P”" in preview(manager, "riskportal_id,park,site\nS99999,P,Cutting\n").text


def test_two_tabs_each_keep_what_the_other_changed(imported, manager):
    first, second = (manager.get(f"/sites/{Site.objects.get(name='Site').pk}/edit/") for _ in range(2))
    first.save({"owner": "Ranger", "latitude": "-33.6"})
    second.save({"reference": "B7"})
    assert Site.objects.filter(owner="Ranger", reference="B7", latitude=-33.6, legacy_pll=0.5).exists()


def test_a_list_cannot_open_a_site_and_says_what_it_doubts_or_did_not_read(imported, manager):
    text = "Park,Site,Current Status,Risk Rating,Annual Individual Risk,Colour\n"
    text += "Park,=Old Road,Open,,,\nPark,Drop,,Low,5e-3,red\n"
    asked = preview(manager, text)
    assert "column “Risk Rating”, what is “Low”?" in asked.text and "Import the list" not in asked.text
    seen = asked.submit({"read:value:legacy_verdict_low": "acceptable"}, "Continue")
    said = " ".join(seen.tree.get_element_by_id("preview").text_content().split())
    assert all(
        words in said for words in ("Not read: “Colour”", "stricter status: =Old Road", "limit of 1 × 10⁻⁴ at: Drop")
    )
    seen.save(button="Import the list")
    assert Site.objects.get(reference="A2").status == "closed"
    assert "Drop" in manager.get("/").tree.xpath("//*[@id='legacy']//li//a/text()")
    assert "Decisions recorded 0" in manager.get("/register/annual/").text


def test_a_long_list_is_written_in_batches(manager, monkeypatch):
    monkeypatch.setattr(site_imports, "AT_ONCE", 2)
    preview(manager).save(button="Import the list")
    assert Site.objects.count() == 6 and not list(integrity.faults())


def test_a_list_with_a_fault_imports_nothing(manager):
    assert "row 3: is the same site as row 2" in preview(manager, "park,site\nP,Cliff Track\nP NP,cliff tk\n").text
    local = manager_of("Park", name="local")
    assert "row 7: is in “New Park”, which is not one of your parks" in preview(local).text
    assert not Site.objects.exists()


def test_a_site_is_added_and_changed_by_hand(manager):
    answers = {"name": "Cut", "park": "North", "latitude": "-33.5, 150.5", "slope_class": "cut"}
    assert "give both a class" in manager.get("/sites/new/").submit(answers).errors[0]
    page = manager.get("/sites/new/").save(answers | {"facility_group": "3"})
    assert "Screening index 2.5 × 10⁻³" in page.text and "33.5° S, 150.5° E" in page.text
    assert "has “Cut” already" in manager.get("/sites/new/").submit({"name": "cut", "park": "North NP"}).errors[0]
    history = page.follow("Change the details").save({"owner": "Ranger", "legacy_year": "2011"}).follow("History").text
    assert "Ranger" in history and not list(integrity.faults())


def test_an_administrator_extends_the_tables_and_every_site_follows(imported, administrator, manager):
    form = administrator.get("/screening/")
    assert "“wall”, so it must stay" in form.submit({"classes": "cut = 1/100", "origin": "Ours"}).errors[0]
    assert "the line “cut”" in form.submit({"classes": "cut", "origin": "Ours"}).errors[0]
    form.save({"classes": "cut = 1 in 100\nwall = 0.5\nSea cliff = 2", "origin": "Our inventory"})
    assert shown(manager, "screened") == ["Low Wall", "High Cut"]  # 0.5 × 0.03 against 0.01
    assert "1 new site" in preview(manager, "park,site,class,group\nPark,Head,sea cliff,1\n").text
    assert "issued meanwhile" in form.submit({"origin": "Stale"}).errors[0] and not list(integrity.faults())
