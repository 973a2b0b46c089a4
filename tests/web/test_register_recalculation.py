"""Approvals that an earlier engine calculated, and upgrades."""

from pathlib import Path

import pytest
from django.core.management import call_command

from assessments.engine import calculate
from assessments.engine.document.criteria import published
from assessments.errors import Refused
from assessments.models import RegisterEntry
from assessments.services import criteria, integrity, simulations
from tests.support.pages import OverHttp
from tests.support.processes import ROOT, Installation

from .conftest import PASSWORD, approve, submitted
from .huts import MORE_OFTEN, STRICTER, form, huts, rows


@pytest.fixture
def by_engine_1_0(monkeypatch):
    """The next submission stores this document's result, as the engine that had no `depends_on`."""

    def arrange(document):
        result = {
            name: value for name, value in calculate(document).items() if name not in ("depends_on", "unanswered")
        }
        monkeypatch.setattr(simulations, "complete", lambda *_, **__: (result | {"engine_version": "1.0.0"}, None))

    return arrange


def alarms(page):
    return page.tree.xpath('//*[@class="notice error"]')


def apart(document):
    return document | {"hazards": [document["hazards"][0] | {"strikes": "separately"}]}


def test_a_corrected_verdict_is_on_the_row_and_the_reviewers_page(approved_site, by_engine_1_0, reviewer):
    document = huts(2e-5, 30, 15, 10)  # F N is 6 × 10⁻⁴ one hut at a time, and 1.1 × 10⁻³ in one event
    by_engine_1_0(apart(document))
    revision = approved_site("Huts", document)
    page = reviewer.get("/register/?verdict=recalculated")
    assert "Tolerable if ALARP Unacceptable when recalculated by engine" in rows(page)["Huts"]
    assert "which makes 1 more unacceptable" in page.text and not list(integrity.faults())
    page = reviewer.get(revision.get_absolute_url())
    assert alarms(page) and "gives a worse verdict" in page.text and "2.00 × 10⁻⁵ at N = 55" in page.text


def test_the_preview_does_not_pass_a_corrected_site_off_as_better(approved_site, by_engine_1_0, administrator):
    by_engine_1_0(huts(2e-3, 2))  # an individual risk of 2 × 10⁻⁵, for what is really 2 × 10⁻⁴
    approved_site("Cabin", huts(2e-2, 2))
    assert rows(form(administrator, {"existing-individual_acceptable": "5e-5"}, "Preview"))["Cabin"].endswith(
        "→ Acceptable Individual risk, when recalculated Unacceptable → Unacceptable"
    )


def test_a_correction_that_changes_no_verdict_is_told_calmly(approved_site, by_engine_1_0, reviewer):
    by_engine_1_0(huts(1e-5, 20))
    page = reviewer.get(approved_site("Lodge", huts(2e-5, 20)).get_absolute_url())
    assert not alarms(page) and "Individual risk is now 2.00 × 10⁻⁷; it was 1.00 × 10⁻⁷." in page.text
    row = rows(reviewer.get("/register/"))["Lodge"]
    assert MORE_OFTEN in page.text and MORE_OFTEN in row and "recalculated" not in row


def test_a_document_that_todays_engine_refuses_is_said_to_be(owner, reviewer, by_engine_1_0, monkeypatch):
    by_engine_1_0(huts(2e-5, 20))
    revision = submitted(owner, huts(2e-5, 20), name="Lodge")
    monkeypatch.setattr("assessments.findings.extracts.validate", lambda document: calculate({}))
    approve(reviewer, revision)
    assert "cannot recalculate it" in rows(reviewer.get("/register/"))["Lodge"]


def test_an_unanswered_question_is_read_cautiously_under_the_new_criteria(approved_site, reviewer, administrator):
    approved_site("Huts", huts(1e-5, 30, 15, 10))  # F N is 3 × 10⁻⁴ as stored, and 5.5 × 10⁻⁴ in one event
    answers = {"existing-unacceptable_f": "4e-4", "existing-unacceptable_floor": "1e-6"}
    assert (
        "when recalculated Tolerable if ALARP → Unacceptable" in rows(form(administrator, answers, "Preview"))["Huts"]
    )
    form(administrator, answers, "Issue")
    assert "Unacceptable when recalculated" in rows(reviewer.get("/register/"))["Huts"]


def test_an_interrupted_upgrade_is_refused_until_migrate_finishes_it(approved_site, administrator):
    approved_site("Lodge", huts(2e-5, 20))
    RegisterEntry.objects.update(recalculated_by="", figures=[])
    stricter = published()["npws"] | {"version": 2, "origin": "New.", "existing": published()["npws"]["new"]}
    with pytest.raises(Refused, match="riskportal migrate"):
        criteria.issue(administrator.account, stricter)
    assert "riskportal migrate" in form(administrator, STRICTER, "Preview").text
    assert administrator.get("/ready/").status == 503 and "riskportal migrate" in next(
        fault for fault in integrity.faults() if "engine" in fault
    )
    call_command("migrate", verbosity=0)
    assert len(criteria.issue(administrator.account, stricter)) == 1 and not list(integrity.faults())


@pytest.mark.processes
def test_a_1_0_0_backup_and_database_are_brought_up_to_date(tmp_path):
    """In that release's demo, the slope above Gully Cabins fails 20 times as often as engine 1.0.0 found."""
    with Installation(tmp_path, PYTHONPATH=str(ROOT)) as portal:
        portal.run("migrate")  # so that the restore has to go backwards first
        portal.run("restore", Path(ROOT, "tests/compatibility/1.0.0/backup.zip"))
        assert "Intact" in portal.run("verify_audit").stdout
        portal.run("migrate", "assessments", "0001")
        assert "Recalculated the register's entries: 6." in portal.run("migrate").stdout

        portal.python(
            "from riskportal.accounts.models import User\n"
            f"for user in User.objects.all(): user.set_password({PASSWORD!r}); user.save()"
        )
        server = portal.serve()
        reviewer, administrator = (
            OverHttp(server, f"{r}@demo.example", PASSWORD) for r in ("reviewer", "administrator")
        )
        found = rows(reviewer.get("/register/"))
        assert "Tolerable if ALARP 1.4 × 10⁻⁵ Unacceptable when recalculated by engine" in found["Gully"]
        assert "Unacceptable if the hazard is 1.5 times as frequent" in found["Headland"]  # F N = 6.7 × 10⁻⁴

        form(administrator, STRICTER, "Issue")  # Headland Lookout and Depot Office, at 3.3 × 10⁻⁴, join the three
        assert "5 with an unacceptable risk" in reviewer.get("/register/").text
        assert "Intact" in portal.run("verify_audit").stdout
