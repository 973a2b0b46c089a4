"""The administrator's page of jobs, and what /ready/ and the commands say of the installation."""

import json
import zipfile
from datetime import timedelta
from pathlib import Path

import pytest
from asn1crypto import core, tsp
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from assessments.models import AuditEntry, Heartbeat, Job
from assessments.services import jobs, mail, operations, reports
from assessments.storage import files, room
from tests.support.processes import free_port
from tests.support.servers import timestamp_service

from .conftest import start, work

LINK = "https://risk.example.org/password/set/MQ/cx1abc-0123456789abcdef0123456789abcdef/"


def rows(page, section):
    found = page.tree.xpath("//section[starts-with(normalize-space(h2), $name)]//tbody/tr", name=section)
    return [" ".join(row.text_content().split()) for row in found]


def test_it_lists_waiting_and_failed_work_without_links_or_drafts(administrator, owner):
    mail.send([owner.account], "Secret subject", f"Choose your password at {LINK}", secret=True)
    Job.objects.update(state="failed", error=f"The mail server did not take the message: (554, b'Spam: {LINK}')")
    report = reports.request_draft(owner.account, assessment := start(owner))
    jobs.request(Job.Kind.SIMULATION, "a", assessment=assessment, state="failed", error="hazards.secret-ledge: is bad")
    jobs.request(Job.Kind.MAIL, "b", state="done")
    jobs.request(Job.Kind.MAIL, "c", state="failed", error=Job.CANCELLED)
    page = administrator.get("/operations/")
    (sampling, link), (waiting,) = rows(page, "Failed"), rows(page, "Waiting")
    assert (
        "Sampling" in sampling
        and f"Report Job {report.pk} {owner.account.organisation} Assessment {assessment.pk}" in waiting
    )
    assert all(words in link for words in ("Password link", "owner@test.example", "554"))
    for hidden in ("0123456789abcdef", "/password/set/", "Secret subject", "secret-ledge", assessment.title):
        assert hidden not in page.content.decode()


def test_a_retry_is_audited_and_happens_once(administrator, owner, monkeypatch, django_capture_on_commit_callbacks):
    mail.send([owner.account], "Subject", "Body")
    Job.objects.update(state="failed", attempts=3, error="Connection refused")
    monkeypatch.setattr(jobs, "wake", (woken := []).append)
    page, job = administrator.get("/operations/"), Job.objects.get()
    assert owner.get("/operations/").status == owner.post(f"/operations/jobs/{job.pk}/retry/").status == 403
    with django_capture_on_commit_callbacks(execute=True):
        assert len(rows(page.save(button="Retry"), "Waiting")) == 1
        work()
        assert "no longer marked as failed" in page.submit(button="Retry").text
    assert (Job.objects.get().state, woken, AuditEntry.objects.filter(action="retried").count()) == (
        "done",
        [job.pk],
        1,
    )
    assert f"retried job {job.pk} (mail)" in administrator.get("/audit/").text


def test_a_long_job_shows_its_progress_and_is_cancelled_on_the_record(administrator, owner):
    fields = {"assessment": start(owner), "is_long": True, "state": "running", "percent": 18}
    job = jobs.request(Job.Kind.SIMULATION, "a", **fields)
    page = administrator.get("/operations/")
    assert "18% done" in rows(page, "Waiting")[0] and not rows(page.save(button="Cancel"), "Waiting")
    assert f"cancelled job {job.pk} (sampling the ranges)" in administrator.get("/audit/?q=cancel").text
    assert "An administrator cancelled it. Nothing else has changed." in owner.get(f"/jobs/{job.pk}/").text
    assert not rows(administrator.get("/operations/"), "Failed")
    mail.send([owner.account], "A warning", "Body")
    assert "Only a long job" in administrator.post(f"/operations/jobs/{Job.objects.get(kind='mail').pk}/cancel/").text


def test_a_failed_run_leaves_the_list_once_its_draft_has_moved_on(administrator, owner):
    fields = {"assessment": start(owner)}
    jobs.request_latest(Job.Kind.SIMULATION, "1:site", "old", state="failed", error="Sampling would take", **fields)
    assert rows(administrator.get("/operations/"), "Failed")
    jobs.request_latest(Job.Kind.SIMULATION, "1:site", "new", **fields)
    assert not rows(administrator.get("/operations/"), "Failed")


def test_a_report_whose_file_is_gone_says_so(owner, plain_reports):
    job = reports.request_draft(owner.account, start(owner))
    work()
    default_storage.delete(files.report(job.report.sha256))
    owner.client.raise_request_exception = False
    assert "missing from the portal's file store" in owner.get(f"/jobs/{job.pk}/").follow("Download the PDF").text


def test_it_says_when_there_is_no_room(administrator, monkeypatch):
    assert "is full" not in administrator.get("/operations/").text
    monkeypatch.setattr(room, "LEAST_FREE_BYTES", 2**70)
    assert "The file store is full" in administrator.get("/operations/").text


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("lost", "said"), [("files", "1 of the files that the"), ("keys", "the signing key")])
def test_a_backup_that_lacks_what_was_signed_replaces_nothing(owner, plain_reports, settings, tmp_path, lost, said):
    reports.request_draft(owner.account, start(owner))
    work()
    call_command("backup", archive := tmp_path / "backup.zip")
    whole = archive.read_bytes()
    assert [each.name for each in tmp_path.iterdir()] == ["backup.zip"]
    (elsewhere := tmp_path / "elsewhere").mkdir()
    if lost == "keys":
        settings.KEYS_DIR = elsewhere
    else:
        settings.STORAGES = settings.STORAGES | {
            "default": settings.STORAGES["default"] | {"OPTIONS": {"location": elsewhere}}
        }
    with pytest.raises(CommandError, match=f"lacks {said}.*elsewhere"):
        call_command("backup", archive)
    assert archive.read_bytes() == whole and zipfile.is_zipfile(tmp_path / "backup.zip.incomplete")


def test_without_a_worker_it_is_degraded_but_still_ready(administrator):
    def said():
        ready = administrator.get("/ready/")
        warned = "No worker is running" in administrator.get("/operations/").text
        return ready.status, json.loads(ready.content)["status"], warned

    assert said() == (200, "degraded", True)
    operations.beat(Heartbeat.Role.WORKER)
    assert said() == (200, "ok", False)
    Heartbeat.objects.update(heard_at=timezone.now() - timedelta(seconds=61))
    assert said() == (200, "degraded", True)


class Refusal(core.Sequence):
    _fields = [("status", tsp.PKIStatusInfo)]


REFUSAL = Refusal({"status": {"status": "rejection", "status_string": ["No credit"], "fail_info": {"bad_request"}}})


@pytest.mark.parametrize(
    ("reply", "status", "said"),
    [
        (REFUSAL.dump(), 200, "refused the request (No credit; bad_request)"),
        (b"Who are you?", 403, "refused the request (HTTP 403)"),
        (b"<html>", 200, "did not answer with a valid timestamp"),
        (b"Not a timestamp", 200, "did not answer with a valid timestamp"),
        (Refusal({"status": {"status": "granted"}}).dump(), 200, "did not answer with a valid timestamp"),
    ],
    ids=["rejection", "forbidden", "a web page", "nonsense", "no token"],
)
def test_a_timestamp_services_refusal_is_explained(owner, administrator, settings, plain_reports, reply, status, said):
    job = reports.request_draft(owner.account, start(owner))
    with timestamp_service(reply, status) as clock:
        settings.TIMESTAMP_URL = clock.url
        work()
    for page in (owner.get(f"/jobs/{job.pk}/"), administrator.get("/operations/")):
        assert f"The timestamp service {said}" in page.text


def test_verify_audit_names_its_database_and_refuses_a_moved_sqlite_file(settings, tmp_path, capsys):
    call_command("verify_audit")
    assert str(connection.settings_dict["NAME"]) in capsys.readouterr().out
    settings.SQLITE_FILE = tmp_path / "old.sqlite3"
    Path(f"{settings.SQLITE_FILE}.moved").write_text("PostgreSQL")
    if connection.vendor == "sqlite":
        with pytest.raises(CommandError, match=r"was moved to PostgreSQL\. Set DATABASE_URL"):
            call_command("verify_audit")


def test_a_backup_names_a_missing_folder(tmp_path):
    with pytest.raises(CommandError, match="nowhere does not exist"):
        call_command("backup", tmp_path / "nowhere" / "backup.zip")


def test_it_blames_redis_and_not_the_workers_when_that_does_not_answer(administrator, settings):
    settings.REDIS_URL = f"redis://127.0.0.1:{free_port()}/0"
    page = administrator.get("/operations/").text
    assert "Redis does not answer" in page and "running" not in page
