import io

import docx

from assessments.models import Report, ResultPart
from assessments.services import approvals, photographs, reports
from tests.support.documents import example

from .conftest import approve, edit, start, submitted, work
from .test_photographs import picture


def made(person, url):
    waiting = person.get(url).save(button="Word copy")
    work()
    return person.get(waiting.url)


def opened(ready):
    return docx.Document(io.BytesIO(ready.follow("Download the Word copy").content))


def words(document):
    parts = (document.element, *(section.header._element for section in document.sections))
    return " ".join(text for part in parts for text in part.xpath(".//w:t/text()"))


def test_a_draft_is_copied_with_its_lists_and_nothing_is_signed(owner, outsider, reviewer, plain_reports):
    assessment = start(owner, example(bare=True) | {"recommendations": "## Now\n1. **Close** the cabin\n2. Survey"})
    photographs.add(owner.account, assessment, picture(), "The gully")
    signed = reports.request_draft(owner.account, assessment)
    ready = made(owner, results := f"/assessments/{assessment.pk}/results/")
    document = opened(ready)
    assert "UNSIGNED COPY, DRAFT" in words(document) and "The gully" in words(document)
    item = next(each for each in document.paragraphs if each.text == "Close the cabin")
    assert item.style.name == "List Number" and [run.bold for run in item.runs] == [True, None]
    response = owner.client.get(f"{ready.url}?download")
    assert "cabin-below-a-debris-flow-gully-unsigned-copy.docx" in response["Content-Disposition"]
    assert [each.get(f"{ready.url}?download").status for each in (outsider, reviewer)] == [404, 404]

    assert made(owner, results).url == ready.url
    edit(owner, assessment, "conclusions").save({"recommendations": "Other words."})
    assert "Other words." in words(opened(made(owner, results)))
    assert ResultPart.objects.filter(name="docx").count() == 1 and Report.objects.get().job == signed


def test_a_copy_says_approved_only_while_the_approval_stands(owner, reviewer, plain_reports):
    revision = submitted(owner, example(bare=True))
    url = revision.get_absolute_url()
    assert "DRAFT: not approved" in words(opened(made(reviewer, url)))
    approve(reviewer, revision)
    ready = made(owner, url)
    assert "Unsigned copy · Approved · Revision 1" in words(opened(ready)) and "DRAFT" not in words(opened(ready))
    approvals.revoke(reviewer.account, revision, "A mistake.")
    assert "revoked since that Word copy was made" in ready.follow("Download the Word copy").text
    after = words(opened(made(owner, url)))
    assert "Approval revoked" in after and "Approved" not in after and "as sound" not in after


def test_nor_does_one_that_was_waiting_when_it_was_revoked(owner, reviewer):
    revision = approve(reviewer, submitted(owner, example(bare=True)))
    waiting = owner.get(revision.get_absolute_url()).save(button="Word copy")
    assert "Waiting for a worker: Word copy" in waiting.text
    approvals.revoke(reviewer.account, revision, "A mistake.")
    work()
    assert "Approved" not in words(opened(owner.get(waiting.url))) and not Report.objects.exists()
