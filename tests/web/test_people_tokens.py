from datetime import timedelta

from django.test import Client
from django.utils import timezone

from assessments.services import account_integrity
from tests.support.documents import example

from .accounts import account_page, trail


def new_token(user, **answers):
    token = user.get("/profile/tokens/").save({"name": "script"} | answers).tree.xpath("//code")[0].text
    return Client(headers={"Authorization": f"Bearer {token}"})


def test_a_read_only_token_fetches_and_calculates_but_stores_nothing(owner):
    api, document = new_token(owner, read_only="on"), example("guideline-4", bare=True)
    refused = api.post("/api/v1/assessments", document, "application/json")
    assert (refused.status_code, refused.json()) == (403, {"detail": "This token is read-only."})
    assert api.post("/api/v1/calculate", document, "application/json").status_code == 200
    assert api.get("/api/v1/assessments").json()["count"] == 0


def test_a_token_expires(owner, monkeypatch):
    assert "from 1 to 3650" in owner.get("/profile/tokens/").submit({"name": "script", "days": "0"}).errors[0]
    api, now = new_token(owner, days="2"), timezone.now()
    for days, status in ((1, 200), (2, 401)):
        monkeypatch.setattr(timezone, "now", lambda days=days: now + timedelta(days=days))
        assert api.get("/api/v1/assessments").status_code == status
    assert not list(account_integrity.faults())


def test_an_administrator_revokes_a_token(administrator, owner, colleague):
    api = new_token(owner)
    assert colleague.post(f"/people/{owner.account.pk}/tokens/{owner.account.tokens.get().pk}/revoke/").status == 403
    account_page(administrator, owner).save(button="Revoke")
    assert api.get("/api/v1/assessments").status_code == 401
    assert trail("token_revoked")[0].actor_id == administrator.account.pk
