import hashlib
import json

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from assessments.models import AuditChain, AuditEntry, RegisterEntry, Report
from assessments.services import audit, comments, workflow
from assessments.storage import files
from tests.support.documents import example

from .conftest import approve, draft, edit, start, work


@pytest.fixture
def chain(owner, reviewer, plain_reports):
    assessment = start(owner, example(bare=True))
    edit(owner, assessment, "hazards.debris-flow").save({"annual_probability": "0.004"})
    revision = workflow.submit(owner.account, assessment)
    comments.start(reviewer.account, revision, "results", "Looks right.")
    approve(reviewer, revision)
    work()
    call_command("verify_audit")
    return audit.chain_of(assessment)


def sql(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values or None)


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        (
            "UPDATE assessments_auditentry SET details = replace(details, '0.004', '0.003') WHERE sequence = 2",
            "entry 2: it was altered",
        ),
        ("UPDATE assessments_auditentry SET actor = 'Someone else' WHERE sequence = 3", "entry 3: it was altered"),
        ("DELETE FROM assessments_auditentry WHERE sequence = 2", "entry 2 was removed"),
        ("DELETE FROM assessments_auditentry WHERE sequence = 7", "last 1 entries were removed"),
        (
            "UPDATE assessments_revision SET content = replace(content, 'unacceptable', 'acceptable')",
            "content is not what",
        ),
        ("UPDATE assessments_review SET status = 'withdrawn'", "status is not what"),
        ("UPDATE assessments_review SET reassess_by = '2099-01-01'", "decision is not as"),
        ("UPDATE assessments_comment SET text = 'Never said.'", r"\(commented\) is missing or altered"),
        ("UPDATE assessments_review SET decided_at = '2020-01-01 00:00:00'", "decision is not as"),
        ("UPDATE assessments_review SET societal_verdict = 'acceptable'", "verdicts in the queue"),
        ("UPDATE assessments_revision SET submitted_at = '2019-01-01 00:00:00'", "who submitted it, or when"),
        ("UPDATE assessments_registerentry SET pll = 1e-9", "register does not say"),
        ("UPDATE assessments_comment SET at = '2019-01-01 00:00:00'", r"\(commented\) is missing or altered"),
        ("DELETE FROM assessments_report", r"\(final report signed\) is missing"),
    ],
)
def test_tampering_by_direct_sql_is_found(chain, statement, fault):
    sql(statement)
    with pytest.raises(CommandError, match=fault):
        call_command("verify_audit")


def test_a_tail_cut_with_care_still_shows_against_a_signed_report(chain, tmp_path):
    (tmp_path / "kept.pdf").write_bytes(files.read(files.report(Report.objects.get().sha256)))
    sql("DELETE FROM assessments_auditentry WHERE sequence > 5")
    AuditChain.objects.filter(name=chain).update(length=5, head=AuditEntry.objects.get(sequence=5).sha256)
    sql("UPDATE assessments_review SET status = 'in_review', reviewer = '{}', reassess_by = NULL")
    sql("UPDATE assessments_review SET decided_at = NULL, decided_by_id = NULL")
    RegisterEntry.objects.all().delete()
    with pytest.raises(CommandError, match="signed at entry 6"):
        call_command("verify_audit")
    sql("DELETE FROM assessments_report")
    call_command("verify_audit")
    with pytest.raises(CommandError, match=r"not as it was written.\n.*signed at entry 6"):
        call_command("verify_audit", tmp_path / "kept.pdf")
    (tmp_path / "altered.pdf").write_bytes((tmp_path / "kept.pdf").read_bytes() + b"x")
    with pytest.raises(CommandError, match=r"^A copy is not genuine"):
        call_command("verify_audit", tmp_path / "altered.pdf")


def test_the_timeline_shows_old_and_new_and_the_export_checks_without_our_code(chain, reviewer):
    timeline = reviewer.get(f"/assessments/{chain.partition(':')[2]}/history/")
    assert all(
        words in timeline.text
        for words in (
            "Owner <owner@test.example> changed it",
            "0.005 a year",
            "0.004 a year",
            "approved revision 1",
        )
    )
    previous, entries = "0" * 64, json.loads(timeline.follow("Export").content)["entries"]
    for entry in entries:
        recorded = entry.pop("sha256")
        assert entry["previous"] == previous
        assert (
            previous := hashlib.sha256(json.dumps(entry, sort_keys=True, separators=(",", ":")).encode()).hexdigest()
        ) == recorded
    assert len(entries) == 7


def test_a_change_whose_audit_entry_fails_is_not_made(owner, monkeypatch):
    page = edit(owner, assessment := start(owner), "conclusions")
    monkeypatch.setattr(AuditEntry, "digest", lambda self: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        page.submit({"conclusions": "Unaudited."})
    assert draft(assessment).data["conclusions"] != "Unaudited."
