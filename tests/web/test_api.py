import json

import pytest
from django.test import Client

from assessments.models import Revision
from assessments.services import people
from riskportal.accounts.models import ApiToken
from tests.support.documents import case, close, example

from .conftest import approve, start, work


def caller(token):
    client = Client(headers={"Authorization": f"Bearer {token}"}, enforce_csrf_checks=True)

    def call(path, body=None, expect=200):
        url = path if path.startswith("/") else f"/api/v1/{path}"
        response = client.get(url) if body is None else client.post(url, json.dumps(body), "application/json")
        assert response.status_code == expect, response.content
        return response.json() if "json" in response["Content-Type"] else response.content

    return call


@pytest.fixture
def call(owner):
    return caller(people.create_token(owner.account, "test"))


def test_calculate(call):
    assert call("calculate", case("guideline-6-bus"))["individual"]["risk"] == close(5.72e-6)
    assert (
        call("calculate", case("guideline-6-bus") | {"development": "old"}, 422)["problems"][0]["address"]
        == "development"
    )
    assert "5 MB" in call("calculate", {"title": "x" * 20_000_000}, 422)["problems"][0]["message"]


def test_from_a_document_to_the_register(call, reviewer, plain_reports):
    assert call("assessments", example(), 422)["problems"][0]["address"] == "site.park"
    url = "assessments/{id}".format(**call("assessments", example() | {"site": {"park": "P", "name": "S"}}, 201))
    assert call(url)["missing"] == [] and call(f"{url}/result")["societal"]["verdict"] == "unacceptable"
    call(f"{url}/submit", {"declaration": False}, 409)
    assert call(f"{url}/submit", {"declaration": True}, 201)["status"] == "submitted"
    call(f"{url}/submit", {"declaration": True}, 409)
    approve(reviewer, Revision.objects.get())
    job = call(f"{url}/revisions/1/report", {}, 202)
    work()
    assert call(call(f"jobs/{job['id']}")["report_url"]).startswith(b"%PDF")
    assert call(f"{url}/revisions/1")["result"]["uncertainty"]["seed"] == 1
    assert [entry["pll"] for entry in call("register?kind=debris_flow")["items"]] == close([0.005 * 4 * 3600 / 8760])
    call("register?kind=meteor", expect=422)


def test_paging(call, owner):
    for _ in range(3):
        start(owner, case("guideline-4-ranger"))
    page = call("assessments?page=2&page_size=2")
    assert (page["count"], len(page["items"])) == (3, 1)


def test_a_token_is_shown_once_stored_hashed_and_revocable(owner):
    token = owner.get("/profile/tokens/").save({"name": "Script"}).tree.xpath("//code")[0].text
    listed = owner.get("/profile/tokens/")
    assert token not in listed.text + str(list(ApiToken.objects.values()))
    caller(token)("assessments")
    listed.save(button="Revoke")
    caller(token)("assessments", expect=401)
    assert owner.get("/api/v1/assessments").status == 401  # a session is not a token


def test_the_openapi_page_is_served_locally(owner):
    page = owner.get("/api/v1/docs")
    assets = page.tree.xpath("//script/@src | //link/@href")
    assert (
        assets
        and all(owner.get(asset).status == 200 for asset in assets if asset.startswith("/static/"))
        and "http" not in str(assets)
    )


def test_absurd_numbers_in_an_address_are_refused(call, owner):
    huge = "9" * 23
    assert owner.get(f"/assessments/{huge}/revisions/1/").status == 404
    for path in (f"revisions?assessment_id={huge}", f"assessments?page={huge}"):
        call(path, expect=422)
