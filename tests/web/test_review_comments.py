import pytest

from assessments.models import AuditEntry, Job, Thread
from assessments.services import comments, integrity, workflow
from riskportal.accounts.models import User
from tests.support.documents import example

from .conftest import account, approve, submitted


@pytest.fixture
def revision(owner, reviewer):
    return submitted(owner, example(bare=True))


def mailed(subject):
    found = Job.objects.filter(kind="mail", payload__subject__startswith=subject).order_by("pk")
    return [job.payload["to"].partition("@")[0] for job in found]


def test_a_reviewers_thread_is_not_closed_without_a_reply(revision, owner, reviewer):
    url = f"/threads/{comments.start(reviewer.account, revision, 'results', 'Why so low?').pk}/"

    def resolves(person, text=""):
        page = person.post(url, {"do": "resolve", "text": text})
        assert Thread.objects.get().resolved != ("A reply is needed" in page.text)
        return Thread.objects.get().resolved

    assert not resolves(owner, " ") and resolves(owner, "It was mapped.")
    assert "Reopened by Reviewer " in (told := reviewer.post(url, {"do": "reopen"}).text) and "@" not in told
    assert not resolves(owner)
    owner.post(url, {"text": "The map is attached."})
    assert resolves(owner)
    reviewer.post(url, {"do": "reopen"})
    assert resolves(reviewer) and not list(integrity.faults())


def test_a_thread_closed_by_sql_is_found(revision, reviewer):
    comments.start(reviewer.account, revision, "results", "Why so low?")
    Thread.objects.update(resolved=True)
    assert "is resolved, which is not what the audit trail says" in next(integrity.faults())


def test_deciding_with_open_threads_warns_and_is_recorded(revision, reviewer):
    url = revision.get_absolute_url()
    assert "still open" not in reviewer.get(url).text
    in_place = reviewer.post(f"{url}comment/?on=results", {"text": "Why?"}, **{"HX-Request": "true"})
    assert "1 thread is still open" in in_place.text
    comments.start(reviewer.account, revision, "working", "How?")
    desk = reviewer.get(url)
    assert "2 threads are still open" in desk.tree.get_element_by_id("decision").text_content()
    assert "2 threads were still open" in desk.save({"decision": "approve"}, "Record").text
    assert AuditEntry.objects.get(action="approved").said["open_threads"] == 2


def test_a_run_of_comments_is_one_mail_to_the_other_side(revision, owner, reviewer):
    account("bystander", "reviewer")
    threads = [comments.start(reviewer.account, revision, on, "Why?") for on in list(comments.subjects(revision))[:10]]
    assert mailed("New comments") == ["owner"]
    for thread in threads:
        comments.reply(owner.account, thread, "Because.")
    comments.reply(reviewer.account, threads[0], "Not enough.")
    assert mailed("New comments") == ["owner", "reviewer", "owner"]
    assert "Not enough." in Job.objects.last().payload["body"]


def test_a_withdrawal_is_mailed_to_its_reviewer_or_else_to_all(revision, owner, reviewer):
    account("another", "reviewer")
    workflow.withdraw(owner.account, revision)
    assert mailed("Withdrawn") == ["another", "reviewer"]
    workflow.assign(reviewer.account, second := workflow.submit(owner.account, revision.assessment), reviewer.account)
    workflow.withdraw(owner.account, second)
    assert mailed("Withdrawn")[2:] == ["reviewer"]


@pytest.mark.parametrize("host", ["", "mail.test.example"])
def test_pages_promise_mail_only_if_there_is_a_mail_server(revision, reviewer, settings, host):
    settings.EMAIL_HOST = host
    decided = reviewer.get(revision.get_absolute_url()).save({"decision": "return", "note": "No."}, "Record").text
    assert ("is being emailed" in decided, "sends no email" in decided) == (bool(host), not host)
    assert ("you are emailed" in reviewer.get("/review/").text) == bool(host)


def test_nor_if_the_firm_has_nobody_left(revision, owner, reviewer, settings):
    settings.EMAIL_HOST = "mail.test.example"
    User.objects.filter(pk=owner.account.pk).update(is_active=False)
    decided = reviewer.get(revision.get_absolute_url()).save({"decision": "return", "note": "No."}, "Record").text
    assert "Nobody at the firm has an active account" in decided and not mailed("Changes")


def test_an_approvals_mail_gives_its_date_and_no_marks_for_bold(revision, reviewer):
    again = approve(reviewer, revision, note="It is **sound**.").review.reassess_by
    body = Job.objects.get(payload__subject__startswith="Approved").payload["body"]
    assert f"Reassess by {again.day} {again:%B %Y}.\n\nIt is sound." in body


@pytest.mark.parametrize("change", [{"is_active": False}, {"role": "manager"}])
def test_what_a_former_reviewer_held_is_unassigned(revision, reviewer, change):
    assert revision.review.title in reviewer.get("/review/?show=unassigned").text
    former = account("former", "reviewer").account
    workflow.assign(former, revision, former)
    assert revision.review.title not in reviewer.get("/review/?show=unassigned").text
    User.objects.filter(pk=former.pk).update(**change)
    assert "Former had it, and is no longer a reviewer" in reviewer.get("/review/?show=unassigned").text
    comments.start(reviewer.account, revision, "results", "Why?")
    assert revision.review.title in reviewer.get("/review/?show=mine").text


def test_an_administrator_is_told_what_a_deactivated_reviewer_held(revision, reviewer, administrator):
    workflow.assign(reviewer.account, revision, reviewer.account)
    address = f"/people/{reviewer.account.pk}/"
    assert "unassigned" not in administrator.get(address).save({"name": "Renamed"}).text
    assert "their 1 submission as unassigned" in administrator.get(address).save({"is_active": False}).text


def test_a_request_is_shown_with_the_earlier_threads_that_were_open(revision, owner, reviewer):
    settled, reopened, left = (
        comments.start(reviewer.account, revision, on, f"Why the {on}?") for on in ("results", "working", "photographs")
    )
    workflow.request_changes(reviewer.account, revision, "See comments.")
    for thread in settled, reopened:
        comments.reply(owner.account, thread, "Done.", resolved=True)
    second = workflow.submit(owner.account, revision.assessment)
    comments.reply(reviewer.account, reopened, "", resolved=False)
    workflow.request_changes(reviewer.account, second, "Not yet.")
    comments.reply(owner.account, left, "Done now.", resolved=True)
    said = reviewer.get(workflow.submit(owner.account, revision.assessment).get_absolute_url() + "compare/").text
    assert "Why the working?" in said and "Why the photographs?" in said and "Why the results?" not in said


def test_reopening_a_thread_is_mailed_and_shown_with_the_request(revision, owner, reviewer):
    thread = comments.start(reviewer.account, revision, "results", "Why so low?")
    comments.reply(owner.account, thread, "It was mapped.", resolved=True)
    comments.reply(reviewer.account, thread, "", resolved=False)
    assert mailed("New comments") == ["owner", "reviewer", "owner"]
    assert "Reviewer reopened the thread" in Job.objects.latest("pk").payload["body"]
    workflow.request_changes(reviewer.account, revision, "Show the map.")
    second = workflow.submit(owner.account, revision.assessment)
    assert "Reopened by Reviewer" in reviewer.get(f"{second.get_absolute_url()}compare/").text
