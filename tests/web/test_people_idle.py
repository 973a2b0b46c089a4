import time
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone

from riskportal.accounts.models import User

from .accounts import enrol, is_in, next_code, sign_in
from .conftest import PASSWORD, edit, start

TYPED = {"qualifications": 'BE <b>"Civil"</b> & more'}
OWNER = {"username": "owner@test.example", "password": PASSWORD}


@pytest.fixture
def wait(monkeypatch):
    def minutes(count):
        now, clock = timezone.now, time.time
        monkeypatch.setattr(timezone, "now", lambda: now() + timedelta(minutes=count))
        monkeypatch.setattr(time, "time", lambda: clock() + 60 * count)

    return minutes


def saved():
    return User.objects.get(name="Owner").qualifications


def test_activity_renews_a_session_and_polling_does_not(owner, wait):
    for _ in range(3):
        wait(40)
        assert is_in(owner)
    wait(40)
    assert owner.client.get("/examples/", headers={"HX-Request": "true"}).status_code == 200
    wait(21)
    assert not is_in(owner)


def test_a_late_form_is_kept_through_signing_in(owner, wait):
    form = owner.get("/profile/")
    wait(61)
    page = form.submit(TYPED)
    assert "is kept" in page.text and "Civil" not in page.text
    wait(24 * 60)
    page = page.save(OWNER)
    assert TYPED["qualifications"] in page.text and not saved() and "not saved yet" in owner.get("/").text
    assert "not saved yet" not in page.save().text and saved() == TYPED["qualifications"]
    wait(61)
    assert not is_in(owner)


def test_a_kept_form_names_its_draft(owner, wait):
    form = edit(owner, assessment := start(owner), "conclusions")
    wait(61)
    page = form.submit({"conclusions": "Keep it open."}).save(OWNER)
    assert f"It belongs to {assessment.title}." in page.text and "/edit/" not in page.text


def test_it_is_kept_through_the_second_factor(owner):
    enrol(owner)
    form = owner.get("/profile/")
    Session.objects.all().delete()
    form.submit(TYPED).save(OWNER).save({"code": next_code(owner)}).save()
    assert saved() == TYPED["qualifications"]


def test_it_is_kept_after_signing_in_again_in_another_tab(owner, wait):
    form = owner.get("/profile/")
    wait(61)
    sign_in("owner", browser=owner)
    owner.client.handler.enforce_csrf_checks = True
    values, action, _ = form.form()
    assert owner.post(action, values | TYPED, Origin="http://elsewhere.example").status == 403
    owner.post(action, values | TYPED, Origin="http://testserver").save()
    assert saved() == TYPED["qualifications"]


def test_nobody_else_gets_it_and_no_password_is_kept(owner, colleague, wait):
    form, passwords = owner.get("/profile/"), owner.get("/password/change/")
    wait(61)
    passwords.submit({"old_password": PASSWORD})
    assert "kept_forms" not in owner.client.session
    page = form.submit(TYPED).save(OWNER | {"username": "colleague@test.example"})
    assert "Civil" not in page.text and owner.client.session["kept_forms"] == {}


def test_signing_out_late_does_not_spoil_the_next_sign_in(owner, wait):
    wait(61)
    assert "Projects" in owner.post("/sign-out/").save(OWNER).text
