"""Password links reach only their owner, or the owner finds out; and old ways in stay shut."""

import re
from smtplib import SMTPDataError, SMTPRecipientsRefused

import pytest
from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.tokens import default_token_generator

from assessments.models import Job
from assessments.services import account_integrity, audit, mail, passwords, tokens
from riskportal.accounts.models import User
from tests.support.pages import InProcess

from .accounts import NEW, OTHER, account_page, is_in, shown_link, sign_in, trail
from .conftest import PASSWORD, work


@pytest.fixture
def outbox(settings, mailoutbox):
    settings.EMAIL_HOST = "mail.test.example"
    return mailoutbox


def test_with_mail_a_link_goes_only_to_its_owner(administrator, reviewer, outbox):
    page = account_page(administrator, reviewer).save(button="Issue a password link")
    assert b"/password/set/" not in page.content and "queued" in account_page(administrator, reviewer).text
    work()
    assert outbox[0].to == ["reviewer@test.example"] and "was emailed" in account_page(administrator, reviewer).text
    InProcess().get(re.search(r"http\S+", outbox[0].body)[0]).save(NEW)
    assert "Was this you?" not in sign_in("reviewer", OTHER).text and len(trail("password_set")) == 1
    account_page(administrator, reviewer).save(button="Issue a password link")
    work()
    assert [each.subject for each in outbox[1:]] == [
        "Your riskportal password was set",
        "Set a new riskportal password",
    ]


@pytest.mark.parametrize(
    "error", [OSError("550 no"), SMTPRecipientsRefused({"a@test.example": (550, b"no")}), SMTPDataError(550, b"no")]
)
def test_a_link_that_the_mail_server_refused_is_not_called_emailed(administrator, reviewer, outbox, monkeypatch, error):
    def refuse(*_):
        raise error

    monkeypatch.setattr(mail, "send_mail", refuse)
    account_page(administrator, reviewer).save(button="Issue a password link")
    for _ in range(3):
        work()
    assert "be sent. The mail server did not take the message: 550 no" in account_page(administrator, reviewer).text


def test_without_mail_nothing_is_promised(reviewer):
    page = InProcess().post("/password/forgotten/", {"email": "reviewer@test.example"})
    assert "Nothing was sent" in page.text and not page.tree.xpath("//main//form") and not Job.objects.exists()


def test_an_administrator_cannot_redirect_links_by_changing_the_address(administrator, reviewer, outbox):
    assert "until they sign in" in account_page(administrator, reviewer).save({"email": "mine@test.example"}).text
    account_page(administrator, reviewer).save(button="Issue a password link")
    InProcess().get("/password/forgotten/").save({"email": "mine@test.example"})
    work()
    assert [each.to for each in outbox] == [["reviewer@test.example"]] * 2
    assert "Your address is kept" in reviewer.get("/").save(button="No, keep mine").text

    account_page(administrator, reviewer).save({"email": "first@test.example"})
    seen = reviewer.get("/")
    account_page(administrator, reviewer).save({"email": "second@test.example"})
    assert "no longer the one proposed" in seen.save(button="Yes, use it").text
    reviewer.get("/").save(button="Yes, use it")
    assert is_in(sign_in("second").user) and not list(account_integrity.faults())


def test_an_impostor_cannot_dismiss_the_owners_notice(administrator, reviewer):
    InProcess().get(shown_link(administrator, reviewer)).save(NEW)
    impostor = sign_in("reviewer", OTHER)
    assert "Was this you?" not in impostor.save(button="Dismiss").text and not is_in(reviewer)
    impostor.user.post("/sign-out/")
    assert "Was this you?" not in sign_in("reviewer", OTHER, impostor.user).text

    told = "your password was replaced through a link that had been shown to Administrator"
    assert sign_in("reviewer", OTHER).text.count(told) == 1
    InProcess().get(shown_link(administrator, reviewer)).save(NEW)
    assert sign_in("reviewer", OTHER).text.count(told) == 2
    assert "The link had been shown to Administrator" in administrator.get("/audit/").text


def test_only_the_browser_that_took_up_an_invitation_is_not_warned_of_it(administrator):
    invitation = {"name": "New", "email": "new@test.example", "role": "reviewer"}
    link = administrator.get("/people/invite/").save(invitation).tree.xpath("//code")[0].text
    (browser := InProcess()).get(link).save(NEW)
    assert "Was this you?" not in sign_in("new", OTHER, browser).text
    assert "your invitation was taken up through a link" in sign_in("new", OTHER).text


def test_a_link_of_ones_own_does_not_hide_an_earlier_one(administrator, reviewer):
    InProcess().get(shown_link(administrator, reviewer)).save(NEW)
    (browser := InProcess()).get(shown_link(administrator, reviewer)).save(NEW)
    assert sign_in("reviewer", OTHER, browser).text.count("your password was replaced") == 2


def test_a_new_link_ends_the_last_and_a_mailed_one_is_not_blamed_on_it(administrator, reviewer, settings, mailoutbox):
    first, second = shown_link(administrator, reviewer), shown_link(administrator, reviewer)
    assert "no longer works" in InProcess().get(first).text and "no longer works" not in InProcess().get(second).text
    settings.EMAIL_HOST = "mail.test.example"
    account_page(administrator, reviewer).save(button="Issue a password link")
    work()
    assert "no longer works" in InProcess().get(second).text
    InProcess().get(re.search(r"http\S+", mailoutbox[0].body)[0]).save(NEW)
    assert len(trail("password_set")) == 1 and not trail("password_link_used")


def test_a_lockout_is_told_and_a_password_link_lifts_it(administrator, owner, outbox):
    for _ in range(4):
        sign_in("owner", "wrong")
    assert "Locked out" not in account_page(administrator, owner).text
    sign_in("owner", "wrong")
    assert "Locked out" in account_page(administrator, owner).text
    assert administrator.get("/people/").text.count("Locked out") == 1
    sign_in("owner").follow("set a new password").save({"email": "owner@test.example"})
    work()
    assert "wrong passwords from 127.0.0.1" in outbox[0].body
    InProcess().get(re.search(r"http\S+", outbox[1].body)[0]).save(NEW)
    assert is_in(sign_in("owner", OTHER).user) and "Locked out" not in account_page(administrator, owner).text


def test_the_trail_is_searched_and_says_no_rather_than_nothing(administrator, owner):
    account_page(administrator, owner).save({"name": "Zoë", "is_active": None})
    sign_in("administrator")

    def found(words):
        return [each.text_content() for each in administrator.get(f"/audit/?q={words}").tree.xpath("//main//ol/li")]

    (change,) = found("Zoë")
    assert "active Yes No" in " ".join(change.split()) and len(found("signed+in")) == 1 and not found("nobody")


def test_reactivation_revives_no_session_token_or_link(administrator, owner):
    token, link = tokens.create_token(owner.account, "script"), shown_link(administrator, owner)
    (opened := account_page(administrator, owner)).save({"is_active": None})
    assert "is deactivated" in opened.save(button="Issue a password link").text
    assert "Issue a password link" not in account_page(administrator, owner).text
    account_page(administrator, owner).save({"is_active": "on"})
    assert not is_in(owner) and not tokens.valid_token(token) and "no longer works" in InProcess().get(link).text
    assert is_in(sign_in("owner").user) and not list(account_integrity.faults())


def test_nor_for_someone_whom_the_first_release_deactivated(administrator, owner):
    token = tokens.create_token(owner.account, "script")
    User.objects.filter(pk=owner.account.pk).update(is_active=False)
    account_page(administrator, owner).save({"is_active": "on"})
    assert not is_in(owner) and not tokens.valid_token(token)


def test_changing_a_password_ends_other_sessions_and_tokens(owner):
    token, elsewhere = tokens.create_token(owner.account, "script"), sign_in("owner").user
    owner.get("/password/change/").save(NEW | {"old_password": PASSWORD})
    assert is_in(owner) and not is_in(elsewhere) and not tokens.valid_token(token)
    assert len(trail("password_changed")) == len(trail("token_revoked")) == 1


def test_sessions_and_links_of_the_first_release_still_work(administrator, owner):
    audit.record(audit.SITE, administrator.account, "password_link_issued", person=owner.account.email)
    assert owner.account.get_session_auth_hash() == AbstractBaseUser._get_session_auth_hash(owner.account)
    assert passwords.LINK_TOKENS.check_token(owner.account, default_token_generator.make_token(owner.account))


def test_sign_ins_and_lockouts_are_audited_once(owner):
    sign_in("owner")
    for name in ("owner", "nobody") * 7:
        sign_in(name, "wrong")
    assert [entry.said for entry in trail("signed_in")] == [{"about": "with a password", "source": "127.0.0.1"}]
    assert [entry.said["person"] for entry in trail("locked_out")] == ["owner@test.example"]


def test_a_link_that_its_owner_asked_for_is_not_blamed_on_one_that_was_shown(
    administrator, reviewer, settings, mailoutbox
):
    shown = shown_link(administrator, reviewer)
    settings.EMAIL_HOST = "mail.test.example"
    InProcess().get("/password/forgotten/").save({"email": "reviewer@test.example"})
    work()
    assert "no longer works" not in InProcess().get(shown).text
    InProcess().get(re.search(r"http\S+", mailoutbox[0].body)[0]).save(NEW)
    assert (len(trail("password_set")), len(trail("password_link_used"))) == (1, 0)
    assert "Was this you?" not in sign_in("reviewer", OTHER).text and "no longer works" in InProcess().get(shown).text


def test_a_shown_link_is_still_known_for_one_after_its_owner_asks_for_another(administrator, reviewer, settings):
    shown = shown_link(administrator, reviewer)
    settings.EMAIL_HOST = "mail.test.example"
    InProcess().get("/password/forgotten/").save({"email": "reviewer@test.example"})
    InProcess().get(shown).save(NEW)
    assert "shown to Administrator" in sign_in("reviewer", OTHER).text


def test_mail_that_a_worker_has_no_server_for_fails(administrator, reviewer, outbox, settings):
    account_page(administrator, reviewer).save(button="Issue a password link")
    settings.EMAIL_HOST = ""
    work()
    settings.EMAIL_HOST = "mail.test.example"
    assert "could not be sent. The worker has no mail server" in account_page(administrator, reviewer).text
    administrator.get("/operations/").save(button="Retry")
    work()
    assert len(outbox) == 1 and "was emailed" in account_page(administrator, reviewer).text


def test_an_invitation_is_not_sent_to_an_address_that_has_been_corrected(administrator, outbox):
    administrator.get("/people/invite/").save({"name": "New", "email": "nwe@test.example", "role": "reviewer"})
    url = f"/people/{User.objects.get(name='New').pk}/"
    assert "Issue another password link" in administrator.get(url).save({"email": "new@test.example"}).text
    work()
    assert not outbox and "Password link" not in administrator.get(url).text
