"""What each release stored still opens, and the names it offered are still there."""

import hashlib
import io
import json
import zipfile
from pathlib import Path

import pytest

from assessments.engine import calculate, read_document
from tests.support.pages import OverHttp
from tests.support.processes import Installation

from .interface import interface, result_fields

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


def rows(release, model, app="assessments"):
    with zipfile.ZipFile(release / "backup.zip") as archive:
        found = [json.loads(line) for line in archive.read(f"rows/{app}.{model}").splitlines()]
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
        assert "whether the approval still stands" in portal.run("verify", release / "report.pdf").stdout
        revisions = rows(release, "revision")
        said = portal.run("verify_audit", release / "report.pdf").stdout
        assert f"{len(revisions)} revisions" in said and "Copies that agree with it: 1." in said

        portal.python(SET_PASSWORDS)
        server, firm_of = portal.serve(), {row["id"]: row["organisation_id"] for row in rows(release, "project")}
        practitioners = (row for row in rows(release, "user", "accounts") if row["role"] == "practitioner")
        firms = {row["organisation_id"]: OverHttp(server, row["email"], PASSWORD) for row in practitioners}
        owners = {row["id"]: firms[firm_of[row["project_id"]]] for row in rows(release, "assessment")}
        user = owners[12]
        for revision in revisions:
            url = f"/assessments/{revision['assessment_id']}/revisions/{revision['number']}/"
            owner = owners[revision["assessment_id"]]
            assert json.loads(revision["content"])["document"]["title"] in owner.get(url).text
            assert hashlib.sha256(owner.get(f"{url}record.json").content).hexdigest() == revision["sha256"]
        results = {
            row["title"]: owners[row["id"]].get(f"/assessments/{row['id']}/results/").text
            for row in rows(release, "assessment")
        }
        assert all("Individual risk" in text for text in results.values())
        # Engine 1.0.0 let this slope drain through its base, and its conclusions were written for that.
        outdated = [title for title, text in results.items() if "conclusions are out of date" in text]
        assert outdated == (["Gully Cabins: risk to life"] if release.name == "1.0.0" else [])
        assert user.get("/reports/1.pdf").content == (release / "report.pdf").read_bytes()
        approved = rows(release, "registerentry")
        reviewer = OverHttp(server, "reviewer@demo.example", PASSWORD)
        exported = json.loads(reviewer.get("/register/export.geojson").content)["features"]
        sites = {each["properties"]["site_id"]: each["properties"]["site"] for each in exported}
        assert sorted(sites.values()) == sorted({entry["site"] for entry in approved})
        assert "Makes it tolerable" in user.get("/register/spending/?budget=1m").text
        kept = json.loads((release / "document.json").read_text())
        assert kept.items() <= json.loads(user.get("/assessments/12/document.json").content).items()
        if release.name != "1.0.0":  # whose demo had neither
            photograph_and_study_open(portal, user, revisions, tmp_path)


def photograph_and_study_open(portal, user, revisions, folder):
    (revision,) = (each for each in revisions if "terrain" in json.loads(each["content"])["document"])
    frozen, url = json.loads(revision["content"]), f"/assessments/{revision['assessment_id']}/"
    document = frozen["document"]
    assert calculate(document)["individual"]["verdict"] == frozen["result"]["individual"]["verdict"]
    pictures = {f"photographs/{each['sha256']}.jpg": each["sha256"] for each in document["photographs"]}
    for run in document["terrain"].values():
        pictures[f"terrain/{run['study_sha256']}/{run['map_sha256']}.jpg"] = run["map_sha256"]
    assert len(pictures) == 4
    assert {path: hashlib.sha256(user.get(url + path).content).hexdigest() for path in pictures} == pictures
    (study,) = {run["study_sha256"] for run in document["terrain"].values()}
    zipfile.ZipFile(io.BytesIO(user.get(f"{url}terrain/{study}/study.zip").content)).extractall(folder / "study")
    today = json.loads(portal.run("terrain", folder / "study/study.json", "--json").stdout)
    assert set(result_fields(json.loads((folder / "study/result.json").read_text()))) <= set(result_fields(today))
    assert "Reach along the chainage" in user.get(url).follow("Surveyed Ramp").follow("Terrain").text
