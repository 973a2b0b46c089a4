"""Triggers in the wizard, the grid, the workbook and the review."""

import pytest

from assessments.drafts.answers import best_of
from assessments.engine import calculate
from assessments.engine.document.causes import triggered_in
from assessments.examples import camp
from assessments.services import drafts, workflow
from tests.exchange.spreadsheets import exported, opened, recalculated
from tests.support.compound import hut, site, storm_site
from tests.support.documents import fault

from .conftest import draft, edit, start
from .test_grid import grid, preview, row, save
from .test_options_selection import COSTS, measure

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
        "also": "no",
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
    assert "and 0.1 in a burnt year. If you replace them" in edit(owner, assessment, "triggers").text


def chances(assessment):
    return {each["key"]: held["chance"] for each in draft(assessment).data["hazards"] if (held := triggered_in(each))}


QUAKE = {"name": "Earthquake", "annual_probability": "0.002", "also": "no"}
LARGE = [f"s{number}-3" for number in range(1, 10)]


def test_a_long_tracks_hazards_are_given_their_chances_by_size_and_section(owner):
    assessment = start(owner, fault("cliff-track"))
    form = edit(owner, assessment, "triggers")
    assert form.submit(QUAKE | {"size_from": "3"}).errors == ["Give their chance, or clear the sections and sizes"]
    assert "No hazard there" in form.submit(QUAKE | {"size_from": "9", "their_chance": "0.3"}).errors[0]
    assert len(form.submit(QUAKE | {"size_from": "3", "their_chance": "30"}).errors) == 1
    assert "also happens by itself" in form.submit(QUAKE | {"also": None, "starts-s1-1": "0.1"}).errors[0]
    assert "would make its P(H) 0" in form.submit(QUAKE | {"starts-s1-1": "0"}).errors[0]
    form = form.save(QUAKE | {"size_from": "3", "their_chance": "0.3"}, button="Save, and show")
    assert chances(assessment) == dict.fromkeys(LARGE, 0.3) and form.form()[0]["starts-s4-3"] == ["0.3"]
    results = form.save(
        {"also": "no", "sections": ["Section 2"], "size_under": "3", "their_chance": "0.5 (0.2 to 0.8)"}
    )
    ranged = {"value": 0.5, "low": 0.2, "high": 0.8}
    assert chances(assessment) == dict.fromkeys(LARGE, 0.3) | {"s2-0-2": ranged, "s2-1": ranged}
    drawn = [text.strip() for text in results.tree.xpath("//*[@id='causes']//text/text()")]
    assert {"Rocks of 3 m or more (9 hazards), each", "Section 2, 0.2 m rocks", "0.5 (0.2 to 0.8)"} <= set(drawn)


def test_a_chance_for_all_takes_no_hazard_from_another_cause(owner):
    assessment = start(owner, fault("cliff-track"))
    edit(owner, assessment, "triggers").save(QUAKE | {"size_from": "3", "their_chance": "0.3"})
    edit(owner, assessment, "triggers").save(
        {"name": "Storm", "annual_probability": "0.1", "their_chance": "0.6", "also": "no"}
    )
    found = chances(assessment)
    assert len(found) == 27 and all(chance == (0.3 if key in LARGE else 0.6) for key, chance in found.items())


@pytest.fixture
def chained(owner):
    """A storm of 0.01 starts east half the time, and west follows east one time in four."""
    document = site({"east": 0.004, "west": 0.003}, [hut("small", 10, east=(1, 1), west=(1, 1))])
    assessment = start(owner, document)
    edit(owner, assessment, "triggers").save(
        {"name": "Storm", "annual_probability": "0.01", "starts-east": "0.5", "also": "no"}
    )
    estimate = owner.get(f"{assessment.get_absolute_url()}evidence/hazards.west.annual_probability/")
    estimate.follow("A trigger or another hazard").save({"by": "hazards.east", "chance": "0.25"})
    return assessment


def frequencies(assessment):
    return [best_of(each["annual_probability"]) for each in draft(assessment).data["hazards"]]


def test_the_grid_keeps_a_cause_until_its_row_is_typed_over(owner, chained):
    save(grid(owner, chained, "small"), {"hazards:east:name": "East slide", "hazards:west:vulnerability": "0.5"})
    assert chances(chained) == {"east": 0.5, "west": 0.25}
    assert "It follows “East slide”" in edit(owner, chained, "hazards.west").text
    typed = {"hazards:east:annual_probability": "0.04"}
    before = preview(grid(owner, chained, "small"), {})["risks"]["west"]["value"]
    answer = preview(grid(owner, chained, "small"), typed)
    assert answer["risks"]["west"]["value"] == pytest.approx(8 * before)
    assert "This replaces: It follows “Storm”" in answer["notes"]["hazards:east:annual_probability"][1]
    assert "Typed over, and so no longer started" in save(grid(owner, chained, "small"), typed).text
    assert chances(chained) == {"west": 0.25} and frequencies(chained) == pytest.approx([0.04, 0.01])


def test_a_row_copied_in_the_grid_has_the_same_cause_and_a_removed_one_leaves_its_followers_as_likely(owner, chained):
    page = grid(owner, chained, "small")
    save(page, row(1, name="Far west", copy_token="west"))
    assert frequencies(chained) == pytest.approx([0.005, 0.00125, 0.00125]) and len(chances(chained)) == 3
    alone = preview(grid(owner, chained, "small"), {"hazards:west:vulnerability": "0.4", "alone": "west"})
    assert alone == {"risk": "5.0 × 10⁻⁴"}
    saved = save(grid(owner, chained, "small"), {"hazards:east:removed_token": "1"})
    assert "was the cause of “west” and “Far west”. They keep their P(H)" in saved.text
    assert not chances(chained) and frequencies(chained) == pytest.approx([0.00125, 0.00125])


def test_hazards_that_also_happen_by_themselves_keep_their_frequency_and_gain_a_copy(owner):
    assessment = start(owner, fault("cliff-track"))
    before, risk = frequencies(assessment), calculate(draft(assessment).document)["sections"][0]["individual_risk"]
    bulk = {"size_from": "3", "their_chance": "0.3"}
    edit(owner, assessment, "triggers").save(QUAKE | bulk | {"also": "yes"})
    edit(owner, assessment, "triggers.earthquake").save(bulk | {"their_chance": "0.5"})  # of the copies
    hazards, now = draft(assessment).data["hazards"], frequencies(assessment)
    assert [now[i] for i in range(36) if i % 4 < 3] == before and now[3::4] == pytest.approx([0.001] * 9)
    assert hazards[3]["name"] == "Section 1, 3 m rocks (Earthquake)"
    # The ranger's 104 traverses at 2 km/h, past a rock of 3 m: the guideline's equations 2 and 3.
    added = calculate(draft(assessment).document)["sections"][0]["individual_risk"] - risk
    assert added == pytest.approx(0.001 * 3 * 8e-8 * 104 / 2, rel=1e-4)
    results = owner.get(f"{assessment.get_absolute_url()}results/")
    assert "Rocks of 3 m or more (9 hazards), each" in results.content.decode()


@pytest.fixture
def shaken(owner):
    """The cliff track, where an earthquake also brings down the largest rocks."""
    assessment = start(owner, fault("cliff-track"))
    edit(owner, assessment, "triggers").save(QUAKE | {"also": "yes", "size_from": "3", "their_chance": "0.3"})
    return assessment


def names(assessment):
    return [hazard["name"] for hazard in draft(assessment).data["hazards"]]


def test_a_copy_is_answered_for_in_its_originals_row_and_no_later_save_replaces_a_frequency(owner, shaken):
    usual = [hazard["annual_probability"] for hazard in fault("cliff-track")["hazards"]]
    page = edit(owner, shaken, "triggers.earthquake")
    assert len(page.tree.xpath("//input[starts-with(@name, 'starts-')]")) == 27
    assert "also happens by itself" in page.submit({"starts-s1-1": "0.5"}).errors[0]
    saved = page.save({"name": "Tremor", "also": "yes", "starts-s1-3": "0.9", "starts-s1-1": "0.5", "starts-s2-3": ""})
    assert "Removed, since this no longer starts them: “Section 2, 3 m rocks (Earthquake)”" in saved.text
    found = dict(zip(names(shaken), frequencies(shaken), strict=True))
    assert [value for name, value in found.items() if "(" not in name] == usual and len(found) == 36
    assert [found[f"Section 1, {size} m rocks (Tremor)"] for size in (1, 3)] == pytest.approx([0.001, 0.0018])


def test_clearing_the_chance_of_a_hazard_with_no_other_cause_says_what_it_keeps(owner, chained):
    saved = edit(owner, chained, "triggers.storm").save({"starts-east": ""})
    assert "left with the P(H) that it gave: “east”" in saved.text and frequencies(chained)[0] == 0.005


def test_copies_go_with_their_trigger_and_come_back_with_it(owner, shaken):
    before = draft(shaken).document
    confirm = owner.get(f"{shaken.get_absolute_url()}remove/triggers.earthquake/")
    assert "Section 1, 3 m rocks (Earthquake)" in confirm.text and "keep their P(H)" not in confirm.text
    confirm.save(button="Remove")
    assert len(names(shaken)) == 27
    owner.get(f"{shaken.get_absolute_url()}history/").follow("Put back").save()
    assert all(draft(shaken).document[name] == before[name] for name in ("triggers", "hazards", "elements"))


def test_closing_during_rain_takes_no_credit_for_a_triggers_hazards_unless_they_are_chosen(owner, shaken):
    page = measure(owner, shaken, "close/")
    assert "Choose what it applies to" in page.submit(COSTS | {"share": "0.8", "protects": "track"}).errors[0]
    again = {"sections": ["Section 1"], "share": "0.8", "protects": "track"}
    assert "includes what “Earthquake” can start" in page.save(COSTS | again).text


def test_the_working_of_one_event_gives_what_a_checker_needs(owner):
    exhibits = [each for step in calculate(storm_site())["working"] for each in step.get("exhibits", ())]
    (parts,) = [each for each in exhibits if each["title"].startswith("What can follow")]
    assert parts["note"] == "The annual probability of “Storm” is 0.01."
    assert [list(row[2:]) for row in parts["rows"]] == [[0.5, 1, 10, 10], [0.5, 1, 20, 20]]


@pytest.mark.parametrize("row_given", ["original", "copy"])
def test_a_copy_that_was_typed_over_is_linked_again_and_never_copied(owner, shaken, row_given):
    copy = draft(shaken).data["hazards"][3]["key"]
    save(grid(owner, shaken), {f"hazards:{copy}:annual_probability": "0.02"})
    given = {"also": "yes", f"starts-{copy if row_given == 'copy' else 's1-3'}": "1"}
    assert "is 0.002 (it was 0.02)" in edit(owner, shaken, "triggers.earthquake").save(given).text
    assert len(names(shaken)) == 36 and frequencies(shaken)[2:4] == pytest.approx([0.01, 0.002])


def test_taking_a_hazard_from_another_cause_is_told(owner, chained):
    saved = edit(owner, chained, "triggers").save(QUAKE | {"starts-east": "0.5"})
    assert "“east” is 0.001 (it was 0.005, when it followed “Storm”)" in saved.text


def test_a_copy_follows_its_originals_name_and_a_save_that_leaves_it_behind_says_so(owner, shaken):
    saved = save(grid(owner, shaken), {"hazards:s1-3:name": "Big block", "hazards:s1-3:presence_factor": "0.5"})
    assert "now differ: check “Big block (Earthquake)”" in saved.text
    assert "now differ" not in save(grid(owner, shaken), {"hazards:s2-3:annual_probability": "0.5"}).text
    removed = owner.get(f"{shaken.get_absolute_url()}remove/hazards.s2-3/").save(button="Remove")
    assert "stays when its original is removed: check “Section 2, 3 m rocks (Earthquake)”" in removed.text


def test_removing_a_copy_names_the_option_that_covered_it(owner, shaken):
    measure(owner, shaken, "stabilise/").save(COSTS | {"sections": ["Section 1"], "share": "0.5"})
    assert "Mend “Stabilise Section 1”" in edit(owner, shaken, "triggers.earthquake").save({"starts-s1-3": ""}).text


def test_a_copy_that_is_put_back_after_its_original_changed_is_pointed_out(owner, shaken):
    owner.get(f"{shaken.get_absolute_url()}remove/triggers.earthquake/").save(button="Remove")
    save(grid(owner, shaken), {"hazards:s1-3:presence_factor": "0.5"})
    asked = owner.get(f"{shaken.get_absolute_url()}history/").follow("Put back")
    assert "now differ: check “Section 1, 3 m rocks (Earthquake)”." in asked.text
