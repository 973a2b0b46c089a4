"""Triggers in the wizard, the grid, the workbook and the review."""

import pytest

from assessments.engine import calculate
from assessments.examples import camp
from assessments.services import drafts, workflow
from tests.exchange.spreadsheets import exported, opened, recalculated
from tests.support.compound import hut, site, storm_site

from .conftest import draft, edit, start

TWO_HUTS = [hut("small", 10, east=(1, 1)), hut("large", 20, west=(1, 1))]


def curve(assessment):
    return [point["f"] for point in draft(assessment).result["societal"]["curve"]]


def test_a_trigger_is_added_changed_and_removed(owner):
    assessment = start(owner, site({"east": 0.004, "west": 0.003}, TWO_HUTS))
    assert "Triggers" not in owner.get(assessment.get_absolute_url()).text
    form = edit(owner, assessment, "independence").follow("Add a trigger")
    answers = {
        "name": "Storm",
        "annual_probability": "1 in 100",
        "starts-east": "0.5",
        "starts-west": "50% (0.2 to 0.8)",
    }
    assert "between 0 and 1" in form.submit(answers | {"starts-east": "5"}).errors[0]
    assert "What leads to what" in form.save(answers | {"basis": "Rain gauge."}).text
    assert curve(assessment) == pytest.approx([0.0075, 0.005, 0.0025])
    edit(owner, assessment, "triggers.storm").save({"annual_probability": "0.02"})
    assert "It follows “Storm”, with a chance of 0.5" in edit(owner, assessment, "hazards.east").text
    edit(owner, assessment, "hazards.east").save()
    assert curve(assessment) == pytest.approx([0.015, 0.01, 0.005])
    grid = owner.get(f"{assessment.get_absolute_url()}grid/elements/small/")
    assert grid.status == 200 and 'placeholder="0.01"' in grid.content.decode()
    confirm = owner.get(f"{assessment.get_absolute_url()}remove/triggers.storm/")
    assert "keep their P(H)" in confirm.text
    confirm.save(button="Remove")
    assert curve(assessment) == pytest.approx([1 - 0.99**2, 0.01])


def test_a_hazard_follows_another_but_never_one_that_follows_it(owner):
    assessment = start(owner, site({"east": 0.004, "west": 0.003}, TWO_HUTS))
    at = f"{assessment.get_absolute_url()}evidence/hazards.{{}}.annual_probability/"
    page = owner.get(at.format("west")).follow("A trigger or another hazard")
    assert "is 0.001 a year" in page.save({"by": "hazards.east", "chance": "0.25"}).text
    assert curve(assessment) == pytest.approx([0.004, 0.001])
    assert "Add a trigger" in owner.get(at.format("east")).follow("A trigger or another hazard").tree.findtext(".//h1")
    fire = {"unburnt": "0.004", "burnt": "0.1 (0.05 to 0.2)", "years_between_fires": "10", "recovery_years": "1"}
    owner.get(at.format("east")).follow("Before and after fire").save(fire)
    assert calculate(draft(assessment).document)["burnt_year"]["societal"]["curve"][-1]["f"] == pytest.approx(0.025)


def test_the_reviewer_sees_the_causes_the_burnt_year_and_the_other_losses(owner, reviewer):
    closing = {"certainty": "low", "conclusions": "C", "recommendations": "R"}
    assessment = start(owner, camp.document() | closing)
    first = workflow.submit(owner.account, assessment)
    text = reviewer.get(first.get_absolute_url()).text
    assert all(
        words in text
        for words in (
            "What leads to what",
            "In a year after fire",
            "Trigger: Severe storm",
            "repairs 900, closures 500",
        )
    )
    workflow.withdraw(owner.account, first)
    drafts.change(
        owner.account,
        assessment,
        lambda data: data["triggers"][0]["annual_probability"]["after_fire"].update(burnt=0.021),
    )
    compared = reviewer.get(workflow.submit(owner.account, assessment).get_absolute_url() + "compare/")
    assert "Annual probability, burnt" in compared.text


def test_the_workbook_has_the_curve_of_one_event(tmp_path):
    document = storm_site()
    book = recalculated({"storm": opened(exported(document))}, tmp_path)["storm"]
    steps = [(row[5], row[8]) for row in book["Pairs"].iter_rows(min_row=2, values_only=True) if row[8]]
    assert [value for step in steps for value in step] == pytest.approx([30, 0.0025, 20, 0.005, 10, 0.0075])


@pytest.mark.parametrize(("cause", "row", "chance"), [("triggers.storm", 0, 0.3), ("hazards.north", -1, 0.3 * 0.4)])
def test_a_removed_cause_leaves_its_burnt_year_and_can_be_put_back(owner, cause, row, chance):
    assessment = start(owner, camp.document() | {"options": []})
    before = draft(assessment).data
    owner.get(f"{assessment.get_absolute_url()}remove/{cause}/").save(button="Remove")
    fire = draft(assessment).data["hazards"][row]["annual_probability"]["after_fire"]
    assert (fire["unburnt"], fire["burnt"]) == pytest.approx((0.001 * chance, 0.02 * chance))
    owner.get(f"{assessment.get_absolute_url()}history/").follow("Put back the").save()
    assert all(draft(assessment).data[name] == before[name] for name in ("triggers", "hazards"))


def test_a_burnt_year_says_what_it_leaves_as_it_is(owner):
    fire = {"after_fire": {"unburnt": 0.01, "burnt": 0.1, "years_between_fires": 20, "recovery_years": 2}}
    assessment = start(owner, site({"east": fire, "west": 0.003}, TWO_HUTS))
    assert "Fire is not taken to affect “west”." in owner.get(f"{assessment.get_absolute_url()}results/").text
    assert "and 0.1 in a burnt year. A chance replaces both" in edit(owner, assessment, "triggers").text
