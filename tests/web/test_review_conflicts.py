import copy
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile as Upload
from django.db import transaction

from assessments.errors import Refused
from assessments.models import Assessment, Job
from assessments.services import account_trail, approvals, conflicts, integrity, workflow
from tests.support.documents import example

from .conftest import account, approve, edit, start, submitted

NOBODY = "Nobody may decide"


def joins_the_agency(person, reviewer):
    was = copy.copy(person.account)
    person.account.role, person.account.organisation = "reviewer", reviewer.account.organisation
    person.account.save()
    with transaction.atomic():
        account_trail.changed(person.account, was, reviewer.account)
    return person


def copied(owner, assessment):
    owner.post(f"/assessments/{assessment.pk}/copy/")
    return Assessment.objects.last()


def imported(owner, document, name="site.json"):
    owner.post("/assessments/import/", {"file": Upload(name, json.dumps(document).encode())})
    assert Assessment.objects.last().title == document["title"]
    return Assessment.objects.last()


def worked_on(owner, colleague):
    assessment = start(owner, example(bare=True))
    edit(colleague, assessment, "hazards.debris-flow").save({"annual_probability": "0.004"})
    return assessment


def test_a_conflict_follows_a_copy_of_a_copy(owner, colleague, reviewer):
    revision = workflow.submit(owner.account, copied(owner, copied(owner, worked_on(owner, colleague))))
    joins_the_agency(colleague, reviewer)
    assert "that this one was copied from" in colleague.get(revision.get_absolute_url()).text
    assert reviewer.get("/review/").tree.xpath("//select[@name='reviewer']/option/text()") == ["Unassigned", "Reviewer"]
    with pytest.raises(Refused, match="copied from"):
        approve(colleague, revision)
    approve(reviewer, revision)
    with pytest.raises(Refused, match="copied from"):
        approvals.revoke(colleague.account, revision, "Mine.")


def test_work_on_the_original_after_it_was_copied_is_no_conflict(owner, colleague, reviewer):
    copy = copied(owner, original := start(owner, example(bare=True)))
    edit(colleague, original, "conclusions").save({"conclusions": "Later."})
    revision = workflow.submit(owner.account, copy)
    assert approve(joins_the_agency(colleague, reviewer), revision).review.status == "approved"


@pytest.mark.parametrize("most_listed", [1000, 1])  # the trail holds a large change as a whole document
def test_a_conflict_follows_a_document_that_is_downloaded_edited_and_imported(
    owner, colleague, outsider, reviewer, most_listed, monkeypatch
):
    monkeypatch.setattr("assessments.drafts.changes.MOST_PARTS", most_listed)
    original = worked_on(owner, colleague)
    document = json.loads(owner.get(f"/assessments/{original.pk}/document.json").content) | {"title": "Renamed"}
    document["elements"][0]["exposures"][0]["vulnerability"] = 0.9
    again = workflow.submit(outsider.account, copied(outsider, imported(outsider, document)))
    other_work = example("guideline-4", bare=True) | {"site": {"park": "Park", "name": "Elsewhere"}}
    unrelated = workflow.submit(owner.account, imported(owner, other_work, f"Assessment {original.pk}.json"))
    joins_the_agency(colleague, reviewer)
    assert "imported with the answers of one that you worked on" in conflicts.of(colleague.account, again)
    assert not conflicts.of(colleague.account, unrelated)


def test_a_colleague_who_took_no_part_may_decide_if_the_setting_allows(reviewer, settings):
    insider, helper = (account(name, "practitioner", "Agency") for name in ("insider", "helper"))
    revision = workflow.submit(insider.account, worked_on(insider, helper))
    joins_the_agency(helper, reviewer)
    url = revision.get_absolute_url()
    assert NOBODY in insider.get(url).text and NOBODY in reviewer.get("/review/").text
    with pytest.raises(Refused, match="Your organisation"):
        approve(reviewer, revision)

    settings.COLLEAGUES_MAY_REVIEW = True
    assert NOBODY not in insider.get(url).text + reviewer.get("/review/").text
    with pytest.raises(Refused, match="You worked on"):
        approve(helper, revision)
    reviewer.get(url).save({"decision": "approve"}, "Record")

    settings.COLLEAGUES_MAY_REVIEW = False
    for page in (url, f"/assessments/{revision.assessment_id}/history/"):
        assert "a colleague of its authors" in insider.get(page).text
    assert not list(integrity.faults())


def test_an_invitee_is_no_reviewer_yet_and_the_administrator_is_told_of_what_is_stuck(owner, administrator):
    insider = account("insider", "reviewer", "First Firm")
    administrator.get("/people/invite/").save({"name": "New", "email": "new@test.example", "role": "reviewer"})
    submitted(owner, example(bare=True))
    told = Job.objects.get(kind="mail").payload
    assert (told["to"], told["subject"]) == ("administrator@test.example", "A submission needs a reviewer")
    assert NOBODY in insider.get("/review/").text
    assert "decide on 1 submission from First Firm" in administrator.get("/people/").text
    account("outside", "reviewer", "Agency")
    assert NOBODY not in administrator.get("/people/").text


def test_those_who_may_decide_are_told_of_a_submission(owner, reviewer, settings):
    account("insider", "reviewer", "First Firm")
    told = []
    for settings.COLLEAGUES_MAY_REVIEW in (False, True):
        submitted(owner, example(bare=True))
        told.append([job.payload["to"].partition("@")[0] for job in Job.objects.filter(kind="mail").order_by("pk")])
        Job.objects.filter(kind="mail").delete()
    assert told == [["reviewer"], ["insider", "reviewer"]]
