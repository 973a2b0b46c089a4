"""New criteria, as the register, their form and the reviewer's page show them."""

import csv
import io
import json

import openpyxl
import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from assessments.engine import best_estimate
from assessments.engine.document.criteria import Criteria, published
from assessments.findings.judging import SEVERITY, Figures, judge, standings
from assessments.models import CriteriaVersion, RegisterEntry
from assessments.services import audit, criteria_changes, integrity, register, workflow
from assessments.services.people import create_token
from assessments.web.criteria import views as criteria_views
from tests.support.documents import close, example

from .conftest import approve, draft, start, submitted, today
from .huts import MORE_OFTEN, STRICTER, form, huts, notices, rows
from .test_history import sql


@pytest.mark.parametrize(
    ("key", "figures", "expected"),
    [
        (
            "npws",
            ("existing", None, 10, 1e-4, [(10, 1e-4)]),
            ("unacceptable", "unacceptable", 10, 1e-4),
        ),  # on the lines
        ("npws", ("existing", None, 10, 9e-6, [(1, 5e-4), (10, 9e-5)]), ("acceptable", "tolerable", 10, 9e-5)),
        ("npws", ("new", None, 10, 9e-6, [(1, 5e-4), (10, 2e-5)]), ("tolerable", "unacceptable", 1, 5e-4)),
        ("npws", ("existing", None, 9, 0, [(9, 0.1)]), ("acceptable", "", None, None)),
        ("npws", ("existing", None, 10, 0, None), ("acceptable", "needs_assessing", None, None)),
        ("npws", ("existing", None, 10, 0, []), ("acceptable", "acceptable", None, None)),
        ("npws", ("existing", 2000, 10, 0, [(1, 3e-3)]), ("acceptable", "unacceptable", 1, 3e-3)),
        ("hong_kong", ("existing", 2000, 1, 0, [(1, 3e-3)]), ("tolerable", "tolerable", 1, 3e-3)),  # 4 × 10⁻³
        ("hong_kong", ("existing", None, 1, 0, [(1, 9e-4), (6000, 1e-12)]), ("tolerable", "unacceptable", 6000, 1e-12)),
    ],
)
def test_stored_figures_are_judged_whatever_is_judged_beside_them(key, figures, expected):
    others = [Figures("existing", None, 1, 1, [(1, 1), (2, 1)]), Figures("new", 900, 50, 1, [(7, 1)])]
    assert judge([*others, Figures(*figures), *others], Criteria(**published()[key]))[2] == expected


def test_the_register_follows_a_new_version_everywhere_and_the_revision_does_not(
    approved_site, reviewer, administrator
):
    revision = approved_site("Lodge", huts(2e-5, 20))  # F N = 4 × 10⁻⁴
    approved_site("Shed", huts(1e-7, 20))
    before = reviewer.get("/register/")
    assert "0 with an unacceptable risk" in before.text and not notices(before)
    assert f"Tolerable if ALARP Unacceptable {MORE_OFTEN}" in rows(before)["Lodge"]
    assert "version" not in " ".join(rows(before).values())

    issued = form(administrator, STRICTER, "Issue")
    assert "Version 2 is now in force. It changes the verdict of 1 approved site." in issued.text
    after = reviewer.get("/register/")
    assert "1 with an unacceptable risk under the NPWS criteria in force (version 2)" in after.text
    assert "| Unacceptable Approved as tolerable under version 1. |" in rows(after)["Lodge"]
    assert "version" not in rows(after)["Shed"]
    for verdict, site in (("unacceptable", "Lodge"), ("changed", "Lodge"), ("tolerable", "Shed")):
        assert list(rows(reviewer.get(f"/register/?verdict={verdict}"))) == [site]
    pins = json.loads(reviewer.get("/register/map/").tree.get_element_by_id("map-data").text)["sites"]
    assert {pin[4]: pin[3] for pin in pins} == {"Lodge": SEVERITY["unacceptable"], "Shed": SEVERITY["tolerable"]}

    table = list(csv.reader(io.StringIO(reviewer.get("/register/export.csv").content.decode("utf-8-sig"))))
    sheet = list(openpyxl.load_workbook(io.BytesIO(reviewer.get("/register/export.xlsx").content)).active.values)
    token = {"Authorization": f"Bearer {create_token(reviewer.account, 'test')}"}
    expected = {
        "societal_verdict": "unacceptable",
        "verdict": "unacceptable",
        "approved_societal_verdict": "tolerable",
        "criteria_name": "NPWS guideline",
        "criteria_version": "1",
        "npws_version": "2",
        "societal_depends_on": f"Unacceptable {MORE_OFTEN}",
    }
    assert table[0][13] == "reassess_by"
    for exported in (
        dict(zip(*table[:2], strict=True)),
        dict(zip(*sheet[:2], strict=True)),
        json.loads(reviewer.get("/register/export.geojson").content)["features"][0]["properties"],
        reviewer.client.get("/api/v1/register", headers=token).json()["items"][0],
    ):
        assert {name: str(exported[name]) for name in expected} == expected

    revision.review.refresh_from_db()
    assert revision.review.societal_verdict == "tolerable" and not list(integrity.faults())


def test_looser_criteria_and_a_later_approval(owner, approved_site, reviewer, administrator):
    approved_site("Lodge", huts(2e-5, 20))
    waiting = submitted(owner, huts(1e-4, 20), name="Hall")  # F N = 2 × 10⁻³
    form(administrator, {"existing-unacceptable_f": "1e-2"}, "Issue")
    approve(reviewer, waiting)
    found = rows(reviewer.get("/register/"))
    assert "Tolerable if ALARP Approved as unacceptable under version 1." in found["Hall"]
    assert f"Under version 1: unacceptable {MORE_OFTEN}" in found["Lodge"] and not list(integrity.faults())


@pytest.mark.django_db(transaction=True)
def test_no_site_is_judged_under_the_lock(owner, approved_site, administrator, monkeypatch):
    approved_site("Lodge", huts(2e-5, 20))
    submitted(owner, huts(1e-4, 20), name="Hall")
    locked = []

    def watched(sites, limits):
        locked.extend(connection.in_atomic_block for _ in sites)
        return standings(sites, limits)

    for module in (register, criteria_changes):
        monkeypatch.setattr(module, "standings", watched)
    form(administrator, STRICTER, "Issue")
    assert locked and not any(locked)
    assert RegisterEntry.objects.get().verdict == "unacceptable"


def test_an_approval_given_while_the_register_is_being_judged_is_judged_too(
    owner, approved_site, reviewer, administrator, monkeypatch
):
    approved_site("Lodge", huts(2e-5, 20))
    waiting, real = [submitted(owner, huts(1e-5, 20), name="Hall")], register.rejudge  # F N = 2 × 10⁻⁴

    def overtaken(*arguments, **options):
        found = real(*arguments, **options)
        if waiting:
            approve(reviewer, waiting.pop())
        return found

    monkeypatch.setattr(register, "rejudge", overtaken)
    form(administrator, STRICTER, "Issue")
    held = RegisterEntry.objects.values_list("site", "approved_societal_verdict", "verdict", "npws_version")
    assert set(held) == {(site, "tolerable", "unacceptable", 2) for site in ("Lodge", "Hall")}
    assert not list(integrity.faults())


def test_the_firms_list_keeps_a_submissions_verdicts_after_a_new_version(owner, administrator):
    submitted(owner, huts(2e-5, 20))
    form(administrator, STRICTER, "Issue")
    listed = owner.get("/").text
    assert "As submitted Tolerable if ALARP" in listed and "Not calculated yet" not in listed


def test_a_draft_is_listed_with_its_new_verdicts_once_its_results_are_opened(owner, administrator):
    assessment = start(owner, huts(2e-5, 20))
    form(administrator, STRICTER, "Issue")
    assert "Not calculated yet" in owner.get("/").text
    owner.get(f"/assessments/{assessment.pk}/results/")
    assert "Acceptable Unacceptable" in owner.get("/").text


def test_a_waiting_submission_is_marked_and_reassessed_sooner_under_stricter_criteria(owner, reviewer, administrator):
    url, mark = submitted(owner, huts(2e-5, 20)).get_absolute_url(), "Before the criteria changed"
    assert mark not in reviewer.get("/").text and reviewer.get(url).value("reassess_by") == str(today(1096))
    form(administrator, STRICTER, "Issue")
    assert mark in reviewer.get("/").text and reviewer.get(url).value("reassess_by") == str(today(365))


def test_the_trail_shows_only_the_limits_that_a_version_moved(administrator):
    form(administrator, {"existing-unacceptable_f": "1e-2"}, "Issue")
    shown = administrator.get("/audit/").text
    assert "existing, unacceptable f 0.001 0.01" in shown and "3 answers" in shown and "individual" not in shown


def test_another_set_is_named_and_its_four_people_are_below_the_npws_threshold(approved_site, reviewer):
    revision = approved_site("House", huts(5e-4, 4, criteria="hong_kong"))  # F N = 2 × 10⁻³
    row = rows(page := reviewer.get("/register/"))["House"]
    assert "Assessed under Hong Kong, two zones, version 1" in row and "0 with an unacceptable" in page.text
    assert "Not assessed Approved as unacceptable under Hong Kong" in row
    assert RegisterEntry.objects.values_list("individual_verdict", "n").get() == ("acceptable", None)
    assert "Societal risk: Not assessed (stored as “Unacceptable”)" in notices(
        reviewer.get(revision.get_absolute_url())
    )


def test_a_lower_threshold_assesses_a_site_or_says_that_it_cannot(approved_site, reviewer, administrator):
    approved_site("Cabin", huts(5e-4, 4))
    approved_site("Tent", huts(5e-4, 4, subgroups=False))
    assert rows(form(administrator, {"societal_from": "2"}, "Preview"))["Tent"].endswith(
        "Not assessed → Needs assessing"
    )
    form(administrator, {"societal_from": "2"}, "Issue")
    assert list(RegisterEntry.objects.order_by("site").values_list("verdict", "n", "f")) == close(
        [("unacceptable", 4.0, 5e-4), ("needs_assessing", None, None)]
    )
    page = reviewer.get("/register/")
    assert "Societal risk now needs assessing at 1 site" in page.text and "Needs assessing" in rows(page)["Tent"]
    assert not rows(reviewer.get("/register/?verdict=acceptable")) and not list(integrity.faults())
    (pin,) = json.loads(reviewer.get("/register/map/?verdict=needs_assessing").tree.get_element_by_id("map-data").text)[
        "sites"
    ]
    assert "Societal risk needs assessing." in reviewer.get(f"/register/map/entries/?entry={pin[0]}").text


def test_the_preview_lists_the_worse_first_and_changes_nothing(owner, approved_site, administrator, monkeypatch):
    approved_site("Better", huts(2e-3, 2))  # an individual risk of 2 × 10⁻⁵
    approved_site("Same", huts(1e-7, 20))
    submitted(owner, huts(2e-5, 20), name="Worse")
    assert "No approved site or waiting submission would change" in form(administrator, {}, "Preview").text
    answers = STRICTER | {"existing-individual_acceptable": "5e-5"}
    page = form(administrator, answers, "Preview")
    assert "would change the verdict of 1 approved site and 1 waiting submission" in page.text
    assert list(rows(page).values()) == [
        "Worse Waiting Park · Huts | Societal risk Tolerable if ALARP → Unacceptable",
        "Better Park · Huts | Individual risk Tolerable if ALARP → Acceptable",
    ]
    monkeypatch.setattr(criteria_views, "MOST_CHANGES", 1)
    assert list(rows(page := form(administrator, answers, "Preview"))) == ["Worse"] and "The first 1" in page.text
    assert RegisterEntry.objects.get(site="Better").verdict == "tolerable" and not CriteriaVersion.objects.exists()


def test_another_set_concerns_only_its_own_sites_and_not_the_register(approved_site, reviewer, administrator):
    approved_site("Lodge", huts(2e-5, 20))
    revision = approved_site("Flats", huts(2e-5, 20, criteria="hong_kong"))
    answers = {"existing-unacceptable_f": "1e-4"}
    assert list(rows(form(administrator, answers, "Preview", "hong_kong"))) == ["Flats"]
    form(administrator, answers, "Issue", "hong_kong")
    assert "0 with an unacceptable" in reviewer.get("/register/").text
    said = notices(reviewer.get(revision.get_absolute_url()))
    assert "differs under Hong Kong, two zones, version 2" in said and "differs under NPWS guideline, version 1" in said


def test_the_reviewers_page_flags_a_newer_version(owner, reviewer, administrator):
    lodge, shed = (submitted(owner, huts(p_h, 20)).get_absolute_url() for p_h in (2e-5, 1e-7))
    assert not notices(reviewer.get(lodge))
    assert "of 1 waiting submission." in form(administrator, STRICTER, "Issue").text
    assert "Societal risk: Unacceptable (stored as “Tolerable if ALARP”)" in notices(reviewer.get(lodge))
    assert "version 2, is now in force. It gives the same verdicts" in notices(reviewer.get(shed))


def test_the_live_preview_echoes_what_was_typed(administrator):
    values, action, _ = administrator.get("/criteria/npws/").form("Preview")
    live = administrator.post(action, values | {"existing-unacceptable_f": "5e-4"}, **{"HX-Request": "true"})
    assert "1 in 2,000" in live.tree.get_element_by_id("echo_existing-unacceptable_f").text


def test_a_version_whose_audit_entry_fails_leaves_the_register_alone(approved_site, administrator, monkeypatch):
    approved_site("Lodge", huts(2e-5, 20))
    monkeypatch.setattr(audit, "record", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        form(administrator, STRICTER, "Issue")
    assert RegisterEntry.objects.values_list("verdict", "npws_version").get() == ("tolerable", 1)


@pytest.mark.parametrize(
    "change",
    [
        "societal_verdict = 'tolerable', verdict = 'tolerable'",
        "approved_societal_verdict = 'unacceptable'",
        "societal_depends_on = ''",
        "criteria_version = 2",
        "recalculated_individual_verdict = 'tolerable'",
        """figures = '[["existing", null, 20, 2e-7, [[20, 2e-9]]]]'""",
        "figures = '{}'",
    ],
)
def test_a_tampered_row_is_found_after_a_new_version(approved_site, administrator, change):
    approved_site("Lodge", huts(2e-5, 20))
    form(administrator, STRICTER, "Issue")
    sql(f"UPDATE assessments_registerentry SET {change}")
    with pytest.raises(CommandError, match="register does not say"):
        call_command("verify_audit")


def test_tampered_criteria_are_found(administrator):
    form(administrator, STRICTER, "Issue")
    sql("UPDATE assessments_criteriaversion SET definition = %s", json.dumps(published()["npws"] | {"version": 2}))
    with pytest.raises(CommandError, match="criteria npws version 2: they are not as"):
        call_command("verify_audit")


def test_new_criteria_judge_drafts_but_not_revisions_or_their_exports(owner, reviewer, administrator):
    revision, open_draft = submitted(owner), start(owner)
    form = administrator.get("/criteria/npws/")
    assert (
        "must be below the tolerable limit"
        in form.submit({"existing-individual_acceptable": "1e-3"}, "Issue").errors[0]
    )
    stricter = {"existing-individual_acceptable": "1e-6", "origin": "Checked against Figure 3."}
    assert "acceptable below 1 × 10⁻⁶ and tolerable below 1 × 10⁻⁴" in form.save(stricter, "Preview").text
    assert draft(open_draft).result["individual"]["verdict"] == "acceptable"
    assert "Origin must say" in form.submit({"existing-individual_acceptable": "1e-6"}, "Issue").errors[0]
    form.save(stricter, "Issue")
    assert "issued criteria" in administrator.get("/audit/").text
    assert form.submit({"origin": "From an outdated tab."}, "Issue").errors
    assert (
        draft(open_draft).result["individual"]["verdict"],
        draft(open_draft).result["criteria"]["version"],
        open_draft.verdicts,
    ) == ("tolerable", 2, {})
    assert "agrees with the stored result" in reviewer.get(revision.get_absolute_url()).text
    exported = json.loads(owner.get(f"{revision.get_absolute_url()}document.json").content)
    assert best_estimate(exported)["individual"]["verdict"] == "acceptable"
    assert "criteria_not_current" in [flag["code"] for flag in workflow.flags_of(draft(start(owner, exported)))]


def test_criteria_edited_in_a_document_lose_their_official_name(owner):
    lax = published()["npws"] | {"version": 2, "existing": published()["npws"]["existing"] | {"unacceptable_f": 0.1}}
    found = draft(start(owner, example(bare=True) | {"criteria": lax}))
    assert found.result["criteria"]["name"] == "Uploaded as “NPWS guideline”"
    assert [problem.address for problem in found.missing] == ["departures"]
