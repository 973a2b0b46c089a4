import re

import pytest

from assessments.errors import Refused
from assessments.models import Assessment, RegisterEntry, Site
from assessments.services import demo, integrity, people, tokens
from riskportal.accounts.models import User
from tests.support.pages import InProcess

from .conftest import PASSWORD, today, work

NEW = {"new_password1": "quite another password", "new_password2": "quite another password"}


def signs_in(email, password):
    return "Sign out" in InProcess().get("/sign-in/").submit({"username": email, "password": password}).text


def test_an_invitation_works_once_and_joins_the_firm(administrator, owner):
    form = administrator.get("/people/invite/")
    details = {"name": "Newcomer", "email": "New@Test.example", "role": "practitioner"}
    assert form.submit(details).errors == ["Organisation is required for a practitioner"]
    link = form.save(details | {"firm": "first  firm"}).tree.xpath("//code")[0].text
    assert form.submit(details | {"firm": "x"}).errors
    assert InProcess().get(link).submit({"new_password1": "short", "new_password2": "short"}).errors
    InProcess().get(link).save(NEW)
    assert signs_in("NEW@test.example", NEW["new_password1"]) and "no longer works" in InProcess().get(link).text
    assert User.objects.get(name="Newcomer").organisation == owner.account.organisation


def test_a_password_reset_is_mailed_once_and_never_logged(owner, settings, mailoutbox, caplog):
    settings.EMAIL_HOST = "mail.test.example"
    form = InProcess().get("/password/forgotten/")
    assert form.save({"email": "nobody@test.example"}).text == form.save({"email": "owner@test.example"}).text
    work()
    InProcess().get(re.search(r"http\S+", mailoutbox[0].body)[0]).save(NEW)
    assert signs_in("owner@test.example", NEW["new_password1"]) and not signs_in("owner@test.example", PASSWORD)
    assert len(mailoutbox) == 1 and "/password/set/" not in caplog.text


def test_deactivation_ends_sessions_and_tokens_but_not_the_last_administrator(administrator, owner):
    token = people.create_token(owner.account, "script")
    administrator.get(f"/people/{owner.account.pk}/").save({"is_active": None})
    assert (
        "/sign-in/" in owner.get("/").url
        and not signs_in("owner@test.example", PASSWORD)
        and tokens.valid_token(token) is None
    )
    assert (
        "needs one active administrator"
        in administrator.get(f"/people/{administrator.account.pk}/").submit({"is_active": None}).errors[0]
    )


def test_sign_in_is_throttled_however_the_address_is_capitalised(owner, colleague):
    for index in range(5):
        signs_in("OWNER@test.example"[:index] + "owner@test.example"[index:], "wrong")
    locked = InProcess().get("/sign-in/").submit({"username": "owner@test.example", "password": PASSWORD})
    assert locked.status == 429 and "Too many attempts" in locked.text
    assert signs_in("colleague@test.example", PASSWORD)


def test_the_first_administrators_link_works_once():
    link = people.first_administrator_link()
    assert InProcess().get(link.rstrip("/") + "x/").status == 404
    page = (
        InProcess()
        .get(link)
        .save({"name": "First", "email": "first@test.example", "password1": PASSWORD, "password2": PASSWORD})
    )
    assert page.url.endswith("/people/") and people.first_administrator_link() == ""
    User.objects.update(is_active=False)
    assert InProcess().get(link).status == 404


def test_the_demo_has_each_role_and_state_and_loads_once():
    passwords = demo.load()
    assert demo.load() == passwords and all(signs_in(email, password) for email, password in passwords.items())
    assert set(User.objects.values_list("role", flat=True)) == {"practitioner", "reviewer", "manager", "administrator"}
    assert {each.status for each in Assessment.objects.all()} == {
        "draft",
        "submitted",
        "in_review",
        "changes_requested",
        "approved",
        "superseded",
    }
    assert Assessment.objects.exclude(example="").count() == 9
    assert Site.objects.count() == 40 and RegisterEntry.ever.filter(since__lt=today(-3 * 365)).exists()
    assert not list(integrity.faults())


def test_the_demo_refuses_a_database_in_real_use(owner):
    with pytest.raises(Refused):
        demo.load()
