import pytest

from riskportal.accounts.models import User
from tests.support.pages import InProcess
from tests.support.provider import CLIENT, SECRET, Provider, new_key

from .accounts import account_page, enrol, is_in, next_code, sign_in, trail


@pytest.fixture
def provider(settings, reviewer):
    with Provider() as mock:
        settings.OIDC_ISSUER, settings.OIDC_RP_CLIENT_ID, settings.OIDC_RP_CLIENT_SECRET = mock.url, CLIENT, SECRET
        mock.claims = {"email": "Reviewer@test.example", "email_verified": True}
        yield mock


def through(provider):
    browser = InProcess()
    (link,) = browser.get("/examples/").tree.xpath("//a[contains(., 'Sign in with')]/@href")
    return browser.get(provider.authorise(browser.client.get(link)["Location"]))


def test_it_signs_in_an_existing_account_until_it_is_deactivated(provider, administrator, reviewer):
    page = through(provider)
    assert page.url.endswith("/examples/") and is_in(page.user)
    assert trail("signed_in")[0].said["about"] == "with the provider"
    account_page(administrator, reviewer).save({"is_active": None})
    assert not is_in(page.user) and "no active account" in through(provider).text


@pytest.mark.parametrize(
    ("claims", "token", "says"),
    [
        ({"email": "stranger@test.example"}, {}, "no active account"),
        ({"email_verified": False}, {}, "not verified"),
        ({"email_verified": "false"}, {}, "not verified"),
        ({"email_verified": None}, {}, "not verified"),
        ({"sub": "2"}, {}, "did not answer as it should"),
        ({}, {"aud": "another client"}, "did not answer as it should"),
        ({}, {"iss": "another issuer"}, "did not answer as it should"),
        ({}, {"nonce": "another"}, "did not answer as it should"),
        ({}, {"exp": 1}, "did not answer as it should"),
    ],
)
def test_it_refuses_and_creates_nobody(provider, claims, token, says):
    provider.claims, provider.token_claims = provider.claims | claims, token
    page = through(provider)
    assert says in page.text and not is_in(page.user) and User.objects.count() == 1


def test_it_refuses_another_key_and_refusals_lock_nobody_out(provider):
    provider.signing_key = new_key()
    assert not any(is_in(through(provider).user) for _ in range(6))
    provider.signing_key = provider.key
    assert is_in(through(provider).user)


def test_the_second_factor_still_holds(provider, reviewer):
    enrol(reviewer)
    page = through(provider)
    assert not is_in(page.user) and page.save({"code": next_code(reviewer)}).url.endswith("/examples/")


def test_passwords_work_while_it_is_broken(provider, settings):
    settings.OIDC_ISSUER += "/missing"
    assert "did not answer" in InProcess().get("/sign-in/provider/").text and is_in(sign_in("reviewer").user)


def test_it_is_not_offered_unless_set():
    assert "Sign in with" not in InProcess().get("/sign-in/").text
    assert InProcess().get("/sign-in/provider/").status == 404
