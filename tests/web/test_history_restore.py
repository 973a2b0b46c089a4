"""Restoring from the history. Each expected state is one that the test itself saw earlier."""

import json
import zipfile
from pathlib import Path

import pytest
from django.core.management import call_command
from django.db import connection

from assessments.drafts import edits, replay
from assessments.drafts.differences import differences
from assessments.engine.document.outline import Outline
from assessments.models import AuditEntry
from assessments.services import audit, drafts, photographs, workflow
from assessments.storage import files
from tests.support.documents import case, example, fault, sectioned

from .conftest import approve, draft, edit, start
from .test_photographs import picture


def change(user, assessment, alter):
    drafts.change(user.account, assessment, alter)
    return audit.head(audit.chain_of(assessment))["sequence"]


def remove(user, assessment, *addresses):
    return change(user, assessment, lambda data: [edits.remove(data, Outline(data).nodes[at]) for at in addresses])


def history(user, assessment, rest=""):
    return user.get(f"/assessments/{assessment.pk}/history/{rest}")


def held(assessment):
    """Without the empty holders that a removal leaves."""
    data = draft(assessment).data
    for element in data["elements"]:
        if not element.get("set_aside"):
            element.pop("set_aside", None)
    return data


@pytest.fixture
def as_released(monkeypatch):
    """Until it is undone, saves record only their answers, as those of version 1.0 did."""
    record = audit.record
    with monkeypatch.context() as patch:
        patch.setattr(audit, "record", lambda *given, undo=None, **details: record(*given, **details))
        yield patch


def a_working_life(owner, assessment):
    """The state after each of many kinds of save, by entry."""
    steps = [
        lambda data: data["hazards"][0].update(annual_probability={"value": 0.3, "low": 0.1, "high": 1.0}),
        lambda data: edits.duplicate(data, Outline(data).nodes["hazards.rockfall"]),
        lambda data: edits.duplicate(data, Outline(data).nodes["elements.track.subgroups.walkers"]),
        lambda data: edits.remove(data, Outline(data).nodes["hazards.rockfall"]),
        lambda data: data.update(title="Renamed", criteria="hong_kong", uncertainty={"seed": 4}),
        lambda data: edits.add_element(data, {"name": "Hut", "method": "static"}),
        lambda data: edits.remove(data, Outline(data).nodes["elements.track"]),
    ]
    seen = {1: draft(assessment).data}
    for step in steps:
        number = change(owner, assessment, step)
        seen[number] = draft(assessment).data
    return seen


def test_every_earlier_state_comes_back_exactly_as_a_new_entry(owner):
    seen = a_working_life(owner, assessment := start(owner, case("guideline-5-track")))
    for number in (3, 1, 7, 5, 8):
        page = history(owner, assessment).follow(f"Restore to entry {number}").save()
        assert draft(assessment).data == seen[number] and f"restored it to entry {number}" in page.text
    assert audit.head(audit.chain_of(assessment))["sequence"] == 8 + 5
    call_command("verify_audit")


def test_states_saved_by_the_release_come_back_from_their_answers(owner, as_released):
    seen = a_working_life(owner, assessment := start(owner, case("guideline-5-track")))
    as_released.undo()
    for number in (3, 1, 7, 5):
        history(owner, assessment, f"{number}/restore/").save()
        assert not differences(now := draft(assessment).data, seen[number])
        assert list(Outline(now).nodes) == list(Outline(seen[number]).nodes)
        assert draft(assessment).result == drafts.Draft(seen[number]).result


def test_the_trails_that_the_release_really_wrote_account_for_what_it_submitted():
    with zipfile.ZipFile(Path(__file__).parents[1] / "compatibility/1.0.0/backup.zip") as backup:
        entries, revisions = (
            [json.loads(line) for line in backup.read(f"rows/assessments.{name}").splitlines()]
            for name in ("auditentry", "revision")
        )
    created = {each["chain"]: json.loads(each["details"]) for each in entries if each["action"] == "created"}
    for revision in revisions:
        document = json.loads(revision["content"])["document"]
        known = {name: value for name, value in document.items() if name not in ("site", "worksheet")}
        rebuilt = replay.replayed([created[f"assessment:{revision['assessment_id']}"]], [], known)
        assert drafts.Draft(rebuilt).result == drafts.Draft(known).result


def test_what_the_releases_trail_cannot_give_is_refused_in_plain_words(owner, as_released):
    assessment = start(owner, fault("one-ranger-two-keys"))
    first = draft(assessment).data["elements"][0]["individual"]["key"]
    change(owner, assessment, lambda data: edits.identify_individual(data, data["elements"][1], first))
    as_released.undo()
    page = history(owner, assessment, "1/restore/")
    assert "saved by an earlier version" in page.text and not page.tree.xpath("//main//button")


def test_a_hazard_comes_back_in_its_place_with_its_exposures_links_and_options(owner):
    document = example("guideline-3")
    document["hazards"][0]["follows"] = ["boulder"]
    before = held(assessment := start(owner, document))
    remove(owner, assessment, "hazards.boulder")
    edit(owner, assessment, "about").save({"title": "Since"})
    assert draft(assessment).problems  # an option points at it
    preview = history(owner, assessment).follow("Put back the hazard")
    assert "Comes back" in preview.text and len(draft(assessment).data["hazards"]) == 1
    assert "Put back" not in preview.save().text
    assert held(assessment) == before | {"title": "Since"}


@pytest.mark.parametrize(
    "address", ["elements.track", "elements.track.subgroups.walkers", "options.fence", "photographs"]
)
def test_each_kind_of_part_comes_back_as_it_was(owner, address):
    option = {"key": "fence", "name": "Fence", "design_life_years": 9}
    option["changes"] = [{"input": "hazards.rockfall.annual_probability", "factor": 0.5}]
    document = case("guideline-5-track") | {"options": [option], "appraisal": {"recommended_option": "fence"}}
    photographs.add(owner.account, assessment := start(owner, document), picture(), "The toe")
    before = held(assessment)
    remove(owner, assessment, address.replace("photographs", f"photographs.{before['photographs'][0]['key']}"))
    history(owner, assessment).follow("Put back").save()
    assert held(assessment) == before


def test_a_part_that_no_longer_fits_is_refused_and_one_that_meets_new_parts_asks_about_them(owner):
    assessment = start(owner, example("guideline-3"))
    option = remove(owner, assessment, "options.remove-boulder")
    hazard = remove(owner, assessment, "hazards.boulder")
    assert "Put that back first" in history(owner, assessment, f"{option}/put-back/").text
    change(owner, assessment, lambda data: edits.add_element(data, {"name": "Hut", "method": "static"}))
    assert "“Hut” was never assessed for" in history(owner, assessment, f"{hazard}/put-back/").text
    change(owner, assessment, lambda data: edits.set_method(data["elements"][0], "mobile"))
    assert "has changed since, so the answers no longer fit" in history(owner, assessment, f"{hazard}/put-back/").text


def test_an_entry_with_hundreds_of_answers_is_a_sentence_and_some_of_its_rows_can_be_put_back(owner):
    before = held(assessment := start(owner, sectioned()))
    gone = [f"hazards.{key}" for key in edits.keys(before["hazards"])[3:]]
    remove(owner, assessment, *gone)
    page = history(owner, assessment)
    assert "Removed 24 hazards." in page.text and len(page.tree.xpath("//tbody/tr")) == 16
    assert len(page.follow("See the other").tree.xpath("//tbody/tr")) == 100
    history(owner, assessment, f"2/put-back/?part={gone[5]}&part={gone[1]}").save()
    assert edits.keys(draft(assessment).data["hazards"]) == ["s1-0-2", "s1-1", "s1-3", "s2-1", "s3-3"]
    history(owner, assessment).follow("Put back 22 hazards").save()
    assert held(assessment) == before


def test_a_colleagues_save_a_lock_and_a_missing_image_each_stop_a_restore(owner, colleague, reviewer, monkeypatch):
    photographs.add(owner.account, assessment := start(owner, example(bare=True)), picture(), "The toe")
    change(owner, assessment, lambda data: data.pop("photographs"))
    preview = history(owner, assessment, "2/restore/")
    edit(colleague, assessment, "about").save({"title": "Theirs"})
    again = preview.submit()
    assert again.status == 409 and "Someone changed" in again.text and "Theirs" in again.text
    revision = workflow.submit(owner.account, assessment)
    assert "with the reviewer" in again.submit().text and draft(assessment).data["title"] == "Theirs"
    assert "Restore to" not in history(owner, assessment).text + history(reviewer, assessment).text
    approve(reviewer, revision)
    again.save()
    assert draft(assessment).data["photographs"] and assessment.status == "draft"
    number = change(owner, assessment, lambda data: data.pop("photographs"))
    assert history(reviewer, assessment, f"{number}/").status == 404  # not submitted
    monkeypatch.setattr(files, "photograph", lambda sha256: "photographs/gone.jpg")
    assert "is no longer stored" in history(owner, assessment, "2/restore/").text


def test_restored_conclusions_that_were_out_of_date_still_are(owner):
    assessment = start(owner, example(bare=True))
    stale = change(owner, assessment, lambda data: data["hazards"][0].update(annual_probability=1e-7))
    change(owner, assessment, lambda data: data.update(conclusions="Rewritten."))
    history(owner, assessment, f"{stale}/restore/").save()
    assert draft(assessment).outdated_conclusions


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE assessments_auditentry SET details = replace(details, '0.005', '0.001') WHERE sequence = 2",
        "UPDATE assessments_elementatrisk SET name = 'Changed behind its back'",
    ],
)
def test_a_trail_that_does_not_lead_back_is_refused(owner, statement):
    assessment = start(owner, example(bare=True))
    change(owner, assessment, lambda data: data["hazards"][0].update(annual_probability=0.004))
    with connection.cursor() as cursor:
        cursor.execute(statement)
    assert "cannot be restored exactly" in history(owner, assessment, "1/restore/").text
    assert AuditEntry.objects.filter(chain=audit.chain_of(assessment)).count() == 2
