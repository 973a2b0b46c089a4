import threading

import pytest
from django.db import connection

from assessments.engine import best_estimate
from assessments.engine.calculation import check
from assessments.engine.document.criteria import published
from assessments.errors import Refused
from assessments.findings.flags import flags
from assessments.models import AuditEntry, Job, Report, Review, Revision, Status, Thread
from assessments.models.permanent import PermanentError
from assessments.services import integrity, workflow
from tests.support.documents import case, example

from .conftest import account, approve, draft, edit, start, submitted, work

F = "elements.track.exposures.fill.presence_factor"
DECLARED = {"declaration": "on"}


def test_submitting_needs_step_16s_content_and_links_to_what_is_missing(owner):
    assessment = start(owner, case("guideline-4-ranger"))
    with pytest.raises(Refused):
        workflow.submit(owner.account, assessment)
    check = owner.get(f"/assessments/{assessment.pk}/check/")
    assert len(draft(assessment).missing) == 8
    check = check.follow("description is needed").save(
        {"description": "A block.", "annual_probability__basis": "Mapped."}
    )
    check = check.follow("exposed population needs a basis").save({"exposed_population__basis": "Roster."})
    check = check.follow("speed needs a basis").save({"basis": "One note for both."})
    check = check.follow("length of track impacted needs").save({"length_m__basis": "Taped."})
    check = check.follow("Conclusions are needed").save({"certainty": "low", "conclusions": "Acceptable."})
    assert "Tick the declaration" in check.submit().text
    assert "Revision 1 is submitted" in check.save(DECLARED).text


def test_what_is_submitted_is_what_was_read(owner, colleague):
    check = owner.get(f"/assessments/{(assessment := start(owner)).pk}/check/")
    edit(colleague, assessment, "hazards.debris-flow").save({"annual_probability": "0.002"})
    assert "changed after you opened" in check.submit(DECLARED).text and not Revision.objects.exists()


def test_a_submitted_draft_is_locked_until_it_is_withdrawn(owner, reviewer):
    left_open = edit(owner, assessment := start(owner), "conclusions")
    revision = workflow.submit(owner.account, assessment)
    assert "Save and continue" in left_open.text and "Save and continue" not in edit(owner, assessment, "job").text
    refused = left_open.submit({"conclusions": "Typed anyway."})
    assert "Withdraw it first" in refused.errors[0] and "Typed anyway." in refused.text
    deciding = reviewer.get(revision.get_absolute_url())
    owner.get(revision.get_absolute_url()).save(button="Withdraw")
    refused.save()
    assert "already closed: withdrawn" in deciding.submit({"decision": "approve"}, "Record").errors[0]
    assert (
        "Typed anyway"
        not in reviewer.get(revision.get_absolute_url()).text
        + reviewer.get(f"/assessments/{revision.assessment_id}/history/").text
    )
    assert b"Typed anyway" not in reviewer.get(f"/assessments/{revision.assessment_id}/history.json").content


def test_comment_return_revise_compare_approve_and_supersede(owner, reviewer, plain_reports):
    first = submitted(owner, example("guideline-5"))
    assessment, desk = first.assessment, reviewer.get(first.get_absolute_url())
    reviewer.get(f"{desk.url}comment/?on={F}").save({"text": "Why 0.2?"})
    assert Review.objects.get().status == Status.IN_REVIEW
    assert "say what has to change" in desk.submit({"decision": "return"}, "Record").errors[0]
    desk.save({"decision": "return", "note": "Support f."}, "Record")

    page = owner.get(assessment.get_absolute_url()).follow("Reduction factor")
    assert "Why 0.2?" in page.tree.get_element_by_id("field_presence_factor").text_content()
    owner.post(f"/threads/{Thread.objects.get().pk}/", {"text": "Now 0.4.", "do": "resolve"})
    page.save({"presence_factor": "0.4"})
    second = workflow.submit(owner.account, assessment)

    compared = reviewer.get(f"{second.get_absolute_url()}compare/").text
    assert "1 answer changed" in compared and "PLL × 1.98" in compared and "8.85 × 10⁻³" in compared
    approved = reviewer.get(second.get_absolute_url()).save({"decision": "approve"}, "Record").text
    assert "Approved as a sound assessment" in approved and "Unacceptable" in approved and "Now 0.4." in approved

    edit(owner, assessment, "conclusions").save({"conclusions": "Revisited."})
    assert draft(assessment) and assessment.status == Status.DRAFT and assessment.register_entry.revision_number == 2
    approve(reviewer, workflow.submit(owner.account, assessment))
    work()
    assert list(Review.objects.order_by("pk").values_list("status", flat=True)) == [
        "changes_requested",
        "superseded",
        "approved",
    ]
    assert Report.objects.filter(final=True).count() == 2 and not list(integrity.faults())


def test_a_difference_inside_an_event_tree_is_shown(owner):
    document = example()
    document["elements"][0]["individual"] = case("tree-cabin-occupancy")["elements"][0]["individual"] | {
        "basis": "Figure 2."
    }
    first = submitted(owner, document)
    workflow.withdraw(owner.account, first)
    tree = owner.get(f"/assessments/{first.assessment_id}/evidence/elements.cabin.individual.temporal_probability/")
    tree.save({"b-0-0_probability": "0.5", "b-0-1_probability": "0.5"})
    compared = owner.get(f"{workflow.submit(owner.account, first.assessment).get_absolute_url()}compare/")
    assert "Winter → Booked → Probability0.60.5" in compared.text


def test_an_approval_can_supersede_another_firms_for_the_same_site(owner, outsider, reviewer):
    old, other_site = approve(reviewer, submitted(owner)), approve(reviewer, submitted(owner, name="Elsewhere"))
    approve(reviewer, submitted(outsider), replaces=[old.review.pk, other_site.review.pk])
    assert list(Review.objects.order_by("pk").values_list("status", flat=True)) == [
        "superseded",
        "approved",
        "approved",
    ]


def test_nobody_decides_on_their_own_or_their_firms_work(owner, colleague, reviewer):
    assessment = start(owner)
    edit(colleague, assessment, "conclusions").save({"conclusions": "By the colleague."})
    revision = workflow.submit(owner.account, assessment)
    colleague.account.role, colleague.account.organisation = "reviewer", reviewer.account.organisation
    colleague.account.save()
    for conflicted in (colleague, account("insider", "reviewer", "First Firm")):
        assert "another reviewer must decide" in conflicted.get(revision.get_absolute_url()).text
        with pytest.raises(Refused):
            approve(conflicted, revision)
        with pytest.raises(Refused):
            workflow.assign(reviewer.account, revision, conflicted.account)


def at_once(*actions):
    """How many succeeded; the rest must have been refused."""
    ready, outcomes = threading.Barrier(len(actions)), []

    def act(action):
        ready.wait()
        try:
            action()
            outcomes.append(True)
        except Refused:
            outcomes.append(False)
        finally:
            connection.close()

    threads = [threading.Thread(target=act, args=[action]) for action in actions]
    [thread.start() for thread in threads]
    [thread.join() for thread in threads]
    assert len(outcomes) == len(actions)
    return sum(outcomes)


@pytest.mark.django_db(transaction=True)
def test_double_clicks_and_rival_reviewers_give_one_outcome(owner, reviewer):
    assessment, rival = start(owner, example(bare=True)), account("rival", "reviewer")
    assert at_once(*[lambda: workflow.submit(owner.account, assessment)] * 4) == 1
    revision = Revision.objects.get()
    deciding = [
        lambda: approve(reviewer, revision),
        lambda: workflow.request_changes(rival.account, revision, "No."),
    ]
    assert at_once(*deciding * 2, lambda: workflow.withdraw(owner.account, revision)) == 1
    assert AuditEntry.objects.filter(action__in=("approved", "changes_requested", "withdrawn")).count() == 1
    assert not list(integrity.faults())


def test_nothing_edits_or_deletes_a_revision_or_an_audit_entry(owner):
    submitted(owner)
    for model in (Revision, AuditEntry):
        row = model.objects.first()
        for attempt in (
            row.save,
            row.delete,
            model.objects.all().delete,
            lambda model=model: model.objects.update(sha256=""),
        ):
            with pytest.raises(PermanentError):
                attempt()
    assert "stays on record" in owner.post(f"/assessments/{Revision.objects.get().assessment_id}/discard/").text


def test_a_revision_shows_what_was_stored_and_says_if_todays_engine_disagrees(owner, reviewer, monkeypatch):
    revision = submitted(owner, example("guideline-6"))
    monkeypatch.setattr("assessments.engine.methods.mobile.PRINTED", (2.2e-7, 0, 0))
    page = reviewer.get(revision.get_absolute_url()).text
    assert "5.7 × 10⁻⁶" in page and "disagrees about the individual risk" in page


def test_the_queue_by_severity_age_search_and_assignment(owner, reviewer):
    for slug in ("guideline-4", "guideline-1", "guideline-2", "guideline-5"):
        submitted(owner, example(slug, bare=True), name=slug)

    def listed(query=""):
        return [cell.text[10] for cell in reviewer.get(f"/review/?{query}").tree.xpath("//tbody//*[@class='detail']")]

    assert (listed(), listed("order=age"), listed("q=lookout+first")) == (list("1524"), list("4125"), ["2"])
    reviewer.get("/review/").save({"reviewer": reviewer.account.pk}, "Assign Lookout")
    assert (listed("show=mine"), listed("show=unassigned")) == (["2"], list("154"))


def test_mail_goes_through_a_job_and_its_failure_undoes_nothing(
    owner, reviewer, settings, mailoutbox, caplog, monkeypatch
):
    revision = submitted(owner, example(bare=True) | {"title": "Cabin\nBcc: someone@test.example"})
    work()
    assert "No mail server is set" in caplog.text and not mailoutbox
    settings.EMAIL_HOST = "mail.test.example"
    workflow.request_changes(reviewer.account, revision, "See comments.")
    work()
    (mail,) = mailoutbox
    assert (mail.recipients(), mail.subject) == (
        ["owner@test.example"],
        "Changes requested: Cabin Bcc: someone@test.example",
    )

    def refuse(*_):
        raise ConnectionRefusedError

    monkeypatch.setattr("assessments.services.mail.send_mail", refuse)
    second = workflow.submit(owner.account, revision.assessment)
    for _ in range(3):
        work()
    assert (Job.objects.last().state, Review.objects.get(revision=second).status) == ("failed", "submitted")


def flagged(document):
    return {flag["code"] for flag in flags(check(document), best_estimate(document), published()["npws"])}


def test_each_flag():
    assert flagged(case("guideline-1-cabin")) == {"societal_spatial_differs", "near_limit"}
    assert flagged(case("guideline-2-lookout") | {"departures": "Yes."}) == {"departure"}
    track = case("guideline-5-track") | {"independent_hazards": True}
    assert flagged(track) == {"reduced_presence"}
    element = track["elements"][0]
    element["exposures"][1]["vulnerability"], element["exposed_population"] = 0.02, 20_000
    assert flagged(track) >= {"vulnerability_unusual", "population_inconsistent", "individual_below_average"}
    assert {"method_departs", "other_criteria"} <= flagged(case("hillside-house"))
