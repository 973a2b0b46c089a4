"""Needs attention, its digest, the mail on approval, and the API."""

from assessments import tasks
from assessments.services import approvals, digests, site_records
from assessments.services.demo_history import days_ago
from assessments.services.people import create_token
from tests.support.documents import example

from .conftest import approve, manager_of, site_of, submitted, today, work


def listed(user, matter):
    return user.get("/attention/").tree.xpath(f"//*[@id='{matter}']//li//a/text()")


def test_each_matter_is_listed_for_the_managers_own_parks(owner, reviewer, manager):
    with days_ago(300):
        cabin = site_of(approve(reviewer, submitted(owner, example("guideline-1"), name="Cabin")))
    track = site_of(approve(reviewer, submitted(owner, example("guideline-5"), name="Track", park="South")))
    approve(reviewer, submitted(owner, example("guideline-2"), name="Lookout"))
    approve(reviewer, submitted(owner, example("guideline-4"), name="Route"))
    submitted(owner, name="Waiting")
    found = {
        matter: listed(manager, matter) for matter in ("unacceptable", "tolerable", "reassessments", "submissions")
    }
    assert found == {
        "unacceptable": ["Cabin", "Track"],
        "tolerable": ["Lookout"],
        "reassessments": ["Cabin"],
        "submissions": ["Waiting"],
    }
    south = manager_of("South", name="south")
    assert listed(south, "unacceptable") == ["Track"] and "Waiting" not in south.get("/").text
    site_records.decide(manager.account, cabin, "open", "reduce", "A berm is on order")
    site_records.decide(manager.account, track, "closed", "avoid", "Closed")
    assert listed(manager, "unacceptable") == []


def test_an_approval_and_its_revocation_tell_the_sites_managers_at_once(
    owner, reviewer, manager, settings, mailoutbox, plain_reports
):
    settings.EMAIL_HOST = "mail.invalid"
    manager_of("Park", name="local"), manager_of("Far", name="far")
    revision = approve(reviewer, submitted(owner, example("guideline-1"), name="Cabin"))
    approvals.revoke(reviewer.account, revision, "Wrong gully")
    work()
    for subject, words in (
        ("Unacceptable risk: Cabin, Park", "Societal risk: Unacceptable"),
        ("Approval revoked: Cabin, Park", "Wrong gully"),
    ):
        sent = [mail for mail in mailoutbox if mail.subject == subject]
        assert sorted(mail.to[0] for mail in sent) == ["local@test.example", "manager@test.example"]
        assert words in sent[0].body and site_of(revision).get_absolute_url() in sent[0].body


def test_the_digest_goes_once_a_week_and_only_with_something_to_say(
    owner, reviewer, manager, settings, mailoutbox, plain_reports, monkeypatch
):
    monkeypatch.setattr(tasks, "close_old_connections", lambda: None)
    manager_of("Far", name="far")
    approve(reviewer, submitted(owner, example("guideline-1"), name="Cabin"))

    def sent():
        tasks.sweep()
        work(), work()
        return [mail for mail in mailoutbox if mail.subject.startswith("Needs attention")]

    assert not sent()  # with no mail server
    settings.EMAIL_HOST = "mail.invalid"
    (digest,) = sent()
    assert digest.to == ["manager@test.example"] and "no decision (1)\n- Cabin, Park. Open." in digest.body
    digests.request_if_due()
    assert len(sent()) == 1
    with days_ago(-7):
        assert len(sent()) == 2


def test_the_api_reads_sites_and_actions(owner, reviewer, manager, client):
    site = site_of(approve(reviewer, submitted(owner, example("guideline-1"))))
    site_records.save_action(manager.account, site, {"what": "Scale", "owner": "Ranger", "due": today(-1)})

    def read(path, user=manager):
        return client.get(
            f"/api/v1/{path}", headers={"Authorization": f"Bearer {create_token(user.account, 't')}"}
        ).json()

    (found,) = read("sites?kind=assessed")["items"]
    assert found == read(f"sites/{site.pk}") and (found["identifier"], found["status"]) == (site.identifier, "open")
    assert (found["approvals"][0]["verdict"], found["approvals"][0]["firm"]) == ("unacceptable", "First Firm")
    assert [(each["what"], each["is_overdue"]) for each in read(f"actions?site_id={site.pk}&done=false")["items"]] == [
        ("Scale", True)
    ]
    far = manager_of("Far", name="far")
    assert read("actions?done=true")["count"] == read("actions", far)["count"] == read("sites", far)["count"] == 0
    assert read(f"register?at={today(-1)}")["count"] == 0
