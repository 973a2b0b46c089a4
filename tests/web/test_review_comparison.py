"""What changed between two revisions. Expected effects come from the guideline's equations in decimals."""

import copy

import pytest

from assessments.drafts import effects
from assessments.drafts.comparison import changes
from assessments.services import comments, drafts, workflow
from assessments.web.review import words
from tests.support import reference
from tests.support.documents import case, close, example, fault, many_hazards

from .conftest import submitted


def without_hazard(document, key):
    document = copy.deepcopy(document)
    document["hazards"] = [hazard for hazard in document["hazards"] if hazard["key"] != key]
    for element in document["elements"]:
        element["exposures"] = [exposure for exposure in element["exposures"] if exposure["hazard"] != key]
    return document


def without_element(document):
    return document | {"elements": document["elements"][:-1]}


def with_runners(document):
    element = (document := copy.deepcopy(document))["elements"][0]
    runners = {"key": "runners", "name": "Runners", "people": 1, "traverses_per_year": 9000, "speed_kmh": 9}
    element["subgroups"].append(runners)
    element["exposures"][0].setdefault("overrides", {})["runners"] = {"speed_kmh": 4}
    return document


def risks(document):
    return [float(figure) for figure in reference.assess(document)[:2]]


CLIFF, TRACK, HUTS = fault("cliff-track"), case("guideline-5-track"), fault("one-slide-three-huts")
HUTS["hazards"][0]["strikes"] = "together"
PAIRS = {
    "Hazard: Section 3, 1 m rocks": (CLIFF, without_hazard(CLIFF, "s3-1")),
    "Element at risk": (HUTS, without_element(HUTS)),
    "Subgroup: Runners": (with_runners(TRACK), TRACK),
}


@pytest.mark.parametrize("added", [False, True])
@pytest.mark.parametrize("label", PAIRS)
def test_a_part_that_comes_or_goes_is_one_row_with_its_effect(label, added):
    before, after = PAIRS[label][::-1] if added else PAIRS[label]
    (row,) = changes(before, after)
    assert row.label.startswith(label) and row.added == added
    _, was, now = zip(*effects.effects(before, after, [row]).found[row.address].figures, strict=True)
    assert [list(was), list(now)] == close([risks(before), risks(after)])


def test_each_change_is_tried_alone_or_said_to_need_the_others():
    before, after = without_hazard(TRACK, "fill"), without_hazard(with_runners(TRACK), "rockfall")
    found = effects.effects(before, after, changes(before, after))
    assert found.inseparable == {"hazards.rockfall"}
    assert [now for *_, now in found.found["hazards.fill"].figures] == close(risks(TRACK))


def test_effects_stop_at_a_count_and_at_a_time(monkeypatch):
    after = copy.deepcopy(CLIFF) | {"development": "new"}
    for hazard in after["hazards"]:
        hazard["annual_probability"] *= 2
    rows = changes(CLIFF, after)
    monkeypatch.setattr(effects, "MOST_EFFECTS", 2)
    found = effects.effects(CLIFF, after, rows)
    assert (len(found.found), len(found.left_out)) == (2, len(rows) - 2) and "development" in found.found
    monkeypatch.setattr(effects, "MOST_SECONDS", 0)
    assert len(effects.effects(CLIFF, after, rows).left_out) == len(rows)


def test_a_very_large_document_is_not_calculated_at_all(monkeypatch):
    before = many_hazards(500)
    before["elements"] = [before["elements"][0] | {"key": f"track-{number}"} for number in range(6)]
    after = before | {"development": "new"}
    monkeypatch.delattr(effects, "check")
    assert effects.effects(before, after, changes(before, after)).left_out == {"development"}


def test_changed_words_are_marked_and_the_text_is_kept(monkeypatch):
    old, new = "Falls of 0.25 m,\nseen twice a year. ", "Falls of 0.5 m,\nseen twice a decade or so. "

    def changed():
        sides = words.marked(old, new)
        assert ["".join(text for text, _ in side) for side in sides] == [old, new]
        return [[text for text, differs in side if differs] for side in sides]

    assert changed() == [["0.25", "year"], ["0.5", "decade or so"]]
    monkeypatch.setattr(words, "MOST_PAIRS", 1)
    assert changed()[0] == ["0.25 m,\nseen twice a year"]


def test_the_page_shows_the_request_the_words_and_a_change_of_verdict(owner, reviewer, monkeypatch):
    # 0.005 × 0.5 × (12 × 10 / 8760) = 3.4e-5 a year: under the limit of 1e-4 if existing, and over 1e-5 if new.
    document = copy.deepcopy(example(bare=True))
    document["elements"][0]["individual"]["temporal_probability"]["days_per_year"] = 10
    first = submitted(owner, document)
    comments.start(reviewer.account, first, "results", "Is it built yet?")
    workflow.request_changes(reviewer.account, first, "Treat the cabin as <i>new</i>.")
    workflow.withdraw(owner.account, workflow.submit(owner.account, first.assessment))
    with drafts.editing(owner.account, first.assessment) as draft:
        draft["development"] = "new"
        draft["conclusions"] = draft["conclusions"].replace("is acceptable", "is <b>high</b>")
    url = f"{workflow.submit(owner.account, first.assessment).get_absolute_url()}compare/"
    page = reviewer.get(url)
    assert "From revision 1 to revision 3" in page.text  # the second was withdrawn
    assert "Treat the cabin as <i>new</i>." in page.text and "Is it built yet?" in page.text
    assert "Individual verdict: Tolerable if ALARP becomes Unacceptable" in page.text
    assert [page.tree.xpath(f"//{tag}/text()") for tag in ("del", "ins")] == [
        ["Existing", "acceptable"],
        ["New", "<b>high</b>"],
    ]
    monkeypatch.setattr(effects, "MOST_SECONDS", 0)
    assert "1 change is left out" in reviewer.get(url).text
