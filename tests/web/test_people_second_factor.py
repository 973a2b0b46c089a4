import re

import pytest
from django_otp import device_classes

from assessments.services import account_integrity, second_factor
from riskportal.operations import backup
from tests.compatibility.interface import routes
from tests.support.pages import InProcess

from .accounts import NEW, OTHER, account_page, enrol, is_in, next_code, shown_link, sign_in, trail


@pytest.fixture
def no_waiting(settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = settings.OTP_STATIC_THROTTLE_FACTOR = 1e-9


def test_a_password_alone_opens_no_route(reviewer):
    elsewhere = sign_in("reviewer").user
    enrol(reviewer)
    assert is_in(reviewer) and not is_in(elsewhere)
    client, reached = sign_in("reviewer").user.client, set()
    for path in sorted({re.sub("<.*?>", "1", route) for route in routes()} - {"/sign-out/"}):
        for response in (client.get("/" + path.lstrip("/")), client.post(path, {"name": "script"})):
            if response.status_code != 404 and not response.get("Location", "").startswith("/sign-in/code/"):
                reached.add(path)
    assert reached == {"/sign-in/code/"} and not reviewer.account.tokens.exists()


def test_each_code_works_once(reviewer, no_waiting):
    recovery = enrol(reviewer)
    for code in (next_code(reviewer), recovery[0].upper()):
        assert is_in(sign_in("reviewer").save({"code": code}).user)
        assert "has been used" in sign_in("reviewer").submit({"code": code}).errors[0]
    assert [entry.said["about"] for entry in trail("signed_in")] == [
        "with a password and an authenticator app",
        "with a password and a recovery code",
    ]
    renewed = reviewer.get("/profile/second-factor/").save({"code": recovery[1]}).tree.xpath("//li/code/text()")
    assert reviewer.get("/profile/second-factor/").submit({"code": recovery[2]}, "Remove").errors
    reviewer.get("/profile/second-factor/").save({"code": renewed[0]}, "Remove")
    assert is_in(sign_in("reviewer").user) and not list(account_integrity.faults())


def test_wrong_codes_are_slowed_and_audited(reviewer, no_waiting, settings):
    enrol(reviewer)
    page = sign_in("reviewer")
    assert all(page.submit({"code": "wrong"}).errors for _ in range(6))
    settings.OTP_TOTP_THROTTLE_FACTOR = 1
    assert "Try again in" in page.submit({"code": next_code(reviewer)}).errors[0] and len(trail("locked_out")) == 1
    assert len(trail("wrong_code")) == 1


def test_a_role_can_require_it(reviewer, owner, settings):
    settings.SECOND_FACTOR_ROLES = ["reviewer"]
    page = reviewer.post("/profile/tokens/", {"name": "script"})
    assert "Your role needs one" in page.text and not reviewer.account.tokens.exists() and is_in(owner)
    assert page.submit({"code": "wrong"}).errors and not second_factor.is_on(reviewer.account)
    assert len(set(enrol(reviewer))) == 10 and is_in(reviewer)


def test_a_password_link_needs_the_code(administrator, reviewer, no_waiting):
    enrol(reviewer)
    page = InProcess().get(shown_link(administrator, reviewer))
    assert page.submit(NEW).errors == ["Code is required"] and page.submit(NEW | {"code": "wrong"}).errors
    assert is_in(reviewer)
    page.save(NEW | {"code": next_code(reviewer)})
    assert "Enter your code" in sign_in("reviewer", OTHER).text


def test_a_reset_ends_sessions_and_its_owner_is_told(administrator, reviewer):
    enrol(reviewer), enrol(administrator)
    account_page(administrator, reviewer).save(button="Remove their second factor")
    assert not is_in(reviewer) and "second factor was removed by Administrator" in sign_in("reviewer").text
    assert "with a code" in administrator.post(f"/people/{administrator.account.pk}/second-factor/reset/").text
    assert second_factor.is_on(administrator.account) and not list(account_integrity.faults())


def test_backups_hold_second_factors():
    assert {device._meta.app_label for device in device_classes()} - set(backup.APPS) == set()
