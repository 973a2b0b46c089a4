"""django-storages and boto3 against moto's S3."""

import json
import zipfile

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile as Upload
from django.core.management import CommandError, call_command

from assessments.services import integrity, jobs, reports
from tests.support.servers import object_store
from tests.web.conftest import account, plain_reports, start, work  # noqa: F401
from tests.web.test_photographs import picture


@pytest.fixture(scope="module")
def s3():
    with object_store() as environment:
        yield environment


@pytest.fixture
def bucket(s3, configured, settings, monkeypatch, transactional_db, tmp_path):
    """Named in the settings, but not made yet."""
    for name, value in s3.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(jobs, "wake", lambda job_id: True)
    settings.STORAGES = configured(RISKPORTAL_S3_BUCKET=tmp_path.name.replace("_", "-"))["STORAGES"]
    return default_storage.bucket


def add_photograph(owner, assessment):
    gallery = owner.get(f"/assessments/{assessment.pk}/photographs/")
    return gallery.submit({"image": Upload("a.jpg", picture()), "caption": "The gully"}, "Add photograph")


@pytest.mark.usefixtures("plain_reports")
def test_photographs_and_reports_are_stored_checked_and_backed_up(bucket, tmp_path):
    bucket.create()
    assessment = start(owner := account("owner", "practitioner", "Firm"))
    assert not add_photograph(owner, assessment).errors
    job = reports.request_draft(owner.account, assessment)
    work()
    assert owner.get(f"/reports/{job.report.pk}.pdf").content.startswith(b"%PDF")
    stored = [each.key for each in bucket.objects.all()]
    assert [key.partition("/")[0] for key in stored] == ["photographs", "reports", "signed"]
    assert json.loads(owner.get("/ready/").content)["files"] and not list(integrity.faults())

    call_command("backup", tmp_path / "backup.zip")
    default_storage.delete(stored[1])
    assert list(integrity.faults()) == [f"{job.report}: its file is missing"]
    call_command("flush", interactive=False)
    call_command("restore", tmp_path / "backup.zip")
    assert f"files/{stored[1]}" in zipfile.ZipFile(tmp_path / "backup.zip").namelist() and not list(integrity.faults())


def test_a_missing_bucket_is_not_ready_and_is_refused_in_a_sentence(bucket, tmp_path):
    assessment = start(owner := account("owner", "practitioner", "Firm"))
    ready = owner.get("/ready/")
    assert (ready.status, json.loads(ready.content)["files"]) == (503, False)
    assert "file store cannot be written to" in add_photograph(owner, assessment).errors[0]
    with pytest.raises(CommandError, match=r"RISKPORTAL_S3_BUCKET.*NoSuchBucket"):
        call_command("backup", tmp_path / "backup.zip")
    assert not list(tmp_path.iterdir())
    with pytest.raises(CommandError, match="RISKPORTAL_S3_BUCKET cannot be used") as refusal:
        call_command("verify_audit")
    assert refusal.value.returncode == 2  # 1 would mean that the record was altered
