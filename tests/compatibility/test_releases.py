"""What each release stored still opens, and the names it offered are still there."""

import hashlib
import json
import zipfile
from pathlib import Path

import pytest

from assessments.engine import calculate, read_document
from tests.support.pages import OverHttp
from tests.support.processes import Installation

from .interface import interface

each_release = pytest.mark.parametrize(
    "release", sorted(Path(__file__).parent.glob("*.*.*/")), ids=lambda folder: folder.name
)
PASSWORD = "a long test password"
SET_PASSWORDS = f"""
from riskportal.accounts.models import User
for user in User.objects.all():
    user.set_password({PASSWORD!r})
    user.save()
"""


def rows(release, model):
    with zipfile.ZipFile(release / "backup.zip") as archive:
        found = [json.loads(line) for line in archive.read(f"rows/assessments.{model}").splitlines()]
    assert found
    return found


@each_release
def test_the_document_still_gives_the_guidelines_example_3(release):
    result = calculate(read_document((release / "document.json").read_bytes()))
    assert result["individual"]["risk"] == pytest.approx(1.2e-4, abs=0.05e-4)
    assert result["uncertainty"] and result["options"]


@each_release
def test_no_public_name_has_gone(release):
    today = interface((release / "document.json").read_bytes())
    for kind, names in json.loads((release / "interface.json").read_text()).items():
        assert names and set(names) - set(today[kind]) == set()


@each_release
@pytest.mark.processes
def test_the_backup_restores_whole_and_its_report_verifies(release, tmp_path):
    with Installation(tmp_path) as portal:
        portal.run("restore", release / "backup.zip")
        portal.run("verify", release / "report.pdf")
        revisions = rows(release, "revision")
        assert f"{len(revisions)} revisions" in portal.run("verify_audit", release / "report.pdf").stdout

        portal.python(SET_PASSWORDS)
        user = OverHttp(portal.serve(), "practitioner@demo.example", PASSWORD)
        for revision in revisions:
            url = f"/assessments/{revision['assessment_id']}/revisions/{revision['number']}/"
            assert json.loads(revision["content"])["document"]["title"] in user.get(url).text
            assert hashlib.sha256(user.get(f"{url}record.json").content).hexdigest() == revision["sha256"]
        results = {
            row["title"]: user.get(f"/assessments/{row['id']}/results/").text for row in rows(release, "assessment")
        }
        assert all("Individual risk" in text for text in results.values())
        # Engine 1.0.0 let this slope drain through its base, and its conclusions were written for that.
        outdated = [title for title, text in results.items() if "conclusions are out of date" in text]
        assert outdated == (["Gully Cabins: risk to life"] if release.name == "1.0.0" else [])
        assert user.get("/reports/1.pdf").content == (release / "report.pdf").read_bytes()
        approved = rows(release, "registerentry")
        exported = json.loads(user.get("/register/export.geojson").content)["features"]
        sites = {each["properties"]["site_id"]: each["properties"]["site"] for each in exported}
        assert sorted(sites.values()) == sorted(entry["site"] for entry in approved)
        assert "Makes it tolerable" in user.get("/register/spending/?budget=1m").text
        kept = json.loads((release / "document.json").read_text())
        assert kept.items() <= json.loads(user.get("/assessments/12/document.json").content).items()
