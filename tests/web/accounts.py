"""What the tests of signing in share."""

import base64

from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from assessments.models import AuditEntry
from tests.support.pages import InProcess

from .conftest import PASSWORD

OTHER = "quite another password"
NEW = {"new_password1": OTHER, "new_password2": OTHER}


def sign_in(name, password=PASSWORD, browser=None):
    return (browser or InProcess()).get("/sign-in/").submit({"username": f"{name}@test.example", "password": password})


def is_in(browser):
    return browser.get("/profile/").url.endswith("/profile/") and browser.client.get("/profile/").status_code == 200


def trail(action):
    return list(AuditEntry.objects.filter(chain="site", action=action))


def account_page(administrator, person):
    return administrator.get(f"/people/{person.account.pk}/")


def shown_link(administrator, person):
    return account_page(administrator, person).save(button="Issue a password link").tree.xpath("//code")[0].text


def enrol(browser):
    """Their recovery codes."""
    page = browser.get("/sign-in/authenticator/")
    key = base64.b32decode(page.tree.xpath("//code")[0].text.replace(" ", ""))
    return page.save({"code": f"{totp(key):06}"}).tree.xpath("//li/code/text()")


def next_code(person):
    device = TOTPDevice.objects.get(user=person.account)  # it has drifted if the last code expired on its way
    return f"{totp(device.bin_key, drift=device.drift + 1):06}"
