"""Accounts and tokens that were changed behind the portal's back."""

import json
import zipfile

import pytest
from django.db import connection
from django_otp.plugins.otp_totp.models import TOTPDevice

from assessments.models import AuditEntry
from assessments.services import account_integrity, audit, tokens
from riskportal.accounts.models import ApiToken, Organisation, User
from tests.support.processes import ROOT

from .accounts import account_page, enrol

OWNER = "WHERE email = 'owner@test.example'"


def faults():
    return " | ".join(account_integrity.faults())


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        (f"UPDATE accounts_user SET role = 'reviewer' {OWNER}", "its role is “reviewer”"),
        (f"UPDATE accounts_user SET name = 'Another' {OWNER}", "its name is “Another”"),
        (f"UPDATE accounts_user SET qualifications = 'CPEng' {OWNER}", "qualifications is “CPEng”"),
        (f"UPDATE accounts_user SET is_active = false {OWNER}", "its active state"),
        (f"UPDATE accounts_user SET email = 'other@test.example' {OWNER}", "its email address was altered"),
        (f"UPDATE accounts_user SET organisation_id = (SELECT max(id) FROM accounts_organisation) {OWNER}", "“Agency”"),
        ("UPDATE accounts_apitoken SET read_only = false", "is not one that the audit trail records"),
        ("UPDATE accounts_apitoken SET expires_at = NULL", "is not one that the audit trail records"),
        ("UPDATE accounts_apitoken SET sha256 = 'other'", "is not one that the audit trail records"),
        (
            "UPDATE accounts_apitoken SET user_id = (SELECT max(id) FROM accounts_user)",
            "reviewer@test.example: its API",
        ),
        ("DELETE FROM accounts_apitoken", "without being revoked"),
    ],
)
def test_sql_is_found(owner, reviewer, statement, fault):
    tokens.create_token(owner.account, "script", days=1, read_only=True)
    assert not faults()
    sql(statement)
    assert fault in faults()


@pytest.mark.parametrize("email", ["new@test.example", "administrator@demo.example"])
def test_an_inserted_account_is_found(reviewer, email):
    User.objects.create(
        email=email, role="administrator", organisation=Organisation.objects.create(name="Demo Parks Agency")
    )
    assert faults() == f"account {email}: the audit trail does not record that it was made, or given this address"


def test_a_later_edit_does_not_hide_it(administrator, owner):
    sql(f"UPDATE accounts_user SET role = 'administrator' {OWNER}")
    account_page(administrator, owner).save({"role": "reviewer"})
    assert "was “administrator”, but the audit trail says “practitioner”" in faults()


def test_a_deleted_second_factor_is_found(owner):
    enrol(owner)
    assert not faults()
    TOTPDevice.objects.all().delete()
    assert "its second factor" in faults()


def test_tokens_as_the_first_release_recorded_them(owner):
    for action in ("token_created", "token_created", "token_revoked"):
        audit.record(audit.SITE, owner.account, action, name="script")
    token = owner.account.tokens.create(name="script", sha256=tokens._digest("rp_old"))
    assert tokens.valid_token("rp_old") == token and not faults()
    tokens.revoke_token(owner.account, owner.account, token.pk)
    assert not faults()
    ApiToken.objects.create(user=owner.account, name="script", sha256="inserted")
    assert "is not one that the audit trail records" in faults()


def test_the_first_releases_demo_is_intact_until_a_role_is_changed():
    with zipfile.ZipFile(ROOT / "tests/compatibility/1.0.0/backup.zip") as archive:
        for model in (Organisation, User, AuditEntry):
            rows = archive.read(f"rows/{model._meta.label_lower}").splitlines()
            model._base_manager.bulk_create(model(**json.loads(row)) for row in rows)
    assert not faults()
    sql("UPDATE accounts_user SET role = 'reviewer' WHERE role = 'practitioner'")
    assert faults().startswith("account practitioner@demo.example: its role is “reviewer”")
