import html
import itertools
import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from plotly.graph_objects import Figure

from assessments.engine import best_estimate
from assessments.examples.catalogue import EXAMPLES
from assessments.examples.sites import sites
from assessments.models import Assessment, AuditEntry, ElementAtRisk, Exposure, Hazard, PopulationSubgroup
from assessments.web.wizard.flow import Wizard
from tests.support import reference
from tests.support.documents import ALL_METHODS, answered, case, close, example, generated, headlines, many_hazards
from tests.support.typist import type_in

from .conftest import draft, edit, start


@pytest.mark.parametrize(
    ("method", "population", "hazards"), list(itertools.product(("static", "mobile"), (2, 500), (1, 2)))
)
def test_each_of_the_eight_pathways_through_the_forms(owner, method, population, hazards):
    document = generated(7, [method], hazards=hazards, elements=1, population=population)
    number, last = type_in(owner, document)
    result = draft(Assessment.objects.get(pk=number)).result
    risk, pll, _ = reference.assess(document)
    assert result["individual"]["risk"] == close(float(risk))
    assert bool(result["societal"]) == (population >= 10)
    if result["societal"]:
        assert result["societal"]["pll"] == close(float(pll))
    middle = {
        ("static", 2): [4, 5, 10],
        ("mobile", 2): [3, 5, 10],
        ("static", 500): [4, 5, 7, 9, 11],
        ("mobile", 500): [3, 5, 6, 8, 11],
    }
    combining = [] if hazards == 1 else [12] if population < 10 else [12, 13]
    assert result["elements"]["e0"]["steps"] == [
        1,
        2,
        *middle[method, population],
        *combining,
        14,
        *[15] * (population >= 10),
        16,
    ]
    assert last.url.endswith("/results/" if hazards == 1 else "/independence/")


@pytest.mark.parametrize("seed", range(100, 112))
def test_a_generated_document_survives_forms_database_and_export(owner, seed):
    document = answered(generated(seed, ALL_METHODS), seed)
    expected = close(headlines(best_estimate(document)))
    for number in (type_in(owner, document)[0], start(owner, document).pk):
        assert (
            headlines(best_estimate(json.loads(owner.get(f"/assessments/{number}/document.json").content))) == expected
        )


@pytest.mark.parametrize("source", [*EXAMPLES.values(), *sites()], ids=lambda source: source.name)
def test_saving_every_page_untouched_changes_nothing(owner, source):
    assessment = start(owner, source.document | {"uncertainty": {"samples": 100}})
    before = draft(assessment)
    for page in Wizard(assessment, before).pages.values():
        if page.node:
            edit(owner, assessment, page.slug).save()
    assert draft(assessment).data == before.data
    assert AuditEntry.objects.filter(action="edited", chain__startswith="assessment").count() == 0


def test_example_1_takes_six_pages_and_sixteen_answers(owner):
    pages = [
        {"park": "Park", "name": "Campground", "development": "existing"},
        {"kind": "debris_flow", "annual_probability": "1 in 200"},
        {"name": "Cabin", "method": "static", "exposed_population": "600"},
        {"temporal_probability__hours_per_day": "12", "temporal_probability__days_per_year": "2"},
        {"people": "4", "temporal_probability__hours_per_day": "12", "temporal_probability__days_per_year": "300"},
        {"spatial_probability": "0.5", "societal_spatial_probability": "1", "vulnerability": "100%"},
    ]
    page = owner.get("/assessments/new/")
    for answers in pages:
        page = page.save(answers)
    assert "6.8 × 10⁻⁶ a year (1 in 146,000)" in page.text and "5.00 × 10⁻³ a year at N = 1.64" in page.text
    assert [model.objects.count() for model in (Hazard, ElementAtRisk, Exposure, PopulationSubgroup)] == [
        1,
        1,
        1,
        1,
    ]


def test_only_the_pathways_questions_are_asked(owner):
    small, large = start(owner, case("guideline-static-resort")), start(owner, case("guideline-1-cabin"))
    assert "Step 7" not in edit(owner, small, "elements.house.exposures.slide").text
    assert "Step 7" in edit(owner, large, "elements.cabin.exposures.debris-flow").text
    assert "independent" not in owner.get(large.get_absolute_url()).text


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"speed_kmh": "0"}, "Speed must be between 0.01 and 400 km/h, not 0"),
        ({"speed_kmh": "NaN"}, "Speed: “NaN” is not a number"),
        ({"speed_kmh": ""}, "Speed is required"),
        ({"vulnerability": "2"}, "Own vulnerability must be between 0 and 1, not 2"),
        ({"vulnerability__basis": "Frail"}, "Own vulnerability needs a value"),
        ({"speed_kmh__low": "2", "speed_kmh__high": "3"}, "Speed is 1, outside its own range of 2 to 3"),
        ({"name": "x" * 201}, "the limit is 200"),
        ({"basis": "a\x0bb"}, "control character"),
    ],
)
def test_bad_input_is_named_twice_and_what_was_typed_is_kept(owner, answers, message):
    assessment = start(owner, case("guideline-5-track"))
    before = draft(assessment).data
    page = edit(owner, assessment, "elements.track.individual").submit(answers | {"traverses_per_year": "1 x 10^1"})
    assert len(page.errors) == 1 and page.text.count(message) == 2
    assert page.value("traverses_per_year") == "1 x 10^1" and draft(assessment).data == before


def test_the_running_result_follows_typing_and_saves_nothing(owner):
    assessment = start(owner, case("guideline-1-cabin"))
    values, url, _ = edit(owner, assessment, "hazards.debris-flow").form()
    typed = owner.post(url, values | {"annual_probability": "1:20"}, hx_request="true").text
    assert "6.8 × 10⁻⁵" in typed and "(1 in 20)" in typed
    assert "10⁻" not in owner.post(url, values | {"annual_probability": "1:"}, hx_request="true").text
    assert draft(assessment).data["hazards"][0]["annual_probability"] == 0.005


def test_a_return_walk_counts_twice(owner):
    assessment = start(owner, case("guideline-4-ranger"))
    edit(owner, assessment, "elements.route.individual").save(
        {"traverses_per_year": "52", "traverses_per_year__passes_per_visit": "2"}
    )
    assert draft(assessment).result["individual"]["risk"] == close(0.2 * 104 * 2 * 8e-8 / 3)


def test_changing_the_method_sets_answers_aside_and_leaves_no_stale_result(owner):
    assessment = start(owner, case("guideline-5-track"))
    before = draft(assessment).document
    outdated = edit(owner, assessment, "elements.track.subgroups.walkers")
    page = edit(owner, assessment, "elements.track").save({"method": "static"})
    assert "set aside" in page.text and "10⁻" not in page.text
    assert draft(assessment).result is None and assessment.verdicts == {}
    refused = outdated.submit({"people": "777"})
    assert refused.status == 409 and "777" in refused.text
    edit(owner, assessment, "elements.track").save({"method": "mobile"})
    assert draft(assessment).document == before


def test_crossing_ten_people_asks_for_subgroups_and_going_back_keeps_them(owner):
    assessment = start(owner, case("guideline-4-ranger"))
    page = edit(owner, assessment, "elements.route").save({"exposed_population": "10"})
    assert draft(assessment).result is None
    page.save({"people": "1", "traverses_per_year": "500", "speed_kmh": "3"})
    assert draft(assessment).result["societal"]
    edit(owner, assessment, "elements.route").save({"exposed_population": "9"})
    assert draft(assessment).result["societal"] is None and PopulationSubgroup.objects.count() == 1


def test_unticking_a_hazard_keeps_its_answers(owner):
    document = generated(3, ["static"], hazards=1, elements=2, population=50)
    assessment = start(owner, document)
    edit(owner, assessment, "hazards.h0").save({"reaches": ["e0"]})
    assert "needs at least one hazard" in str(draft(assessment).problems)
    edit(owner, assessment, "elements.e1").save({"reaches": ["h0"]})
    assert draft(assessment).document["elements"] == document["elements"]


def test_a_save_from_an_outdated_tab_is_caught_and_can_be_repeated(owner, colleague):
    assessment = start(owner)
    mine, unrelated = edit(owner, assessment, "hazards.debris-flow"), edit(owner, assessment, "conclusions")
    edit(colleague, assessment, "hazards.debris-flow").save({"annual_probability": "0.004"})
    caught = mine.submit({"annual_probability": "1/300"})
    assert caught.status == 409 and "0.004 a year" in caught.text and caught.value("annual_probability") == "1/300"
    unrelated.save({"conclusions": "Changed elsewhere."})
    assert draft(assessment).data["hazards"][0]["annual_probability"]["value"] == 0.004
    caught.save()
    assert draft(assessment).data["hazards"][0]["annual_probability"]["value"] == 1 / 300


def test_sending_a_form_twice_adds_one_hazard(owner):
    page = edit(owner, assessment := start(owner), "hazards")
    page.save(answers := {"kind": "rockfall", "annual_probability": "0.1"})
    assert "already called" in page.submit(answers).errors[0]
    assert assessment.hazards.count() == 2


def test_duplicating_renaming_and_removing(owner):
    assessment = start(owner, case("guideline-5-track"))
    tasks = owner.get(assessment.get_absolute_url())
    tasks.follow("Duplicate Rockfall").save({"name": "Second zone"})
    tasks.follow("Duplicate Walkers").save()
    tasks.follow("Duplicate Track fill").save()
    copied = draft(assessment).result["elements"]["track"]["hazards"]["rockfall-2"]
    assert [pair["f"] for pair in copied["pairs"]] == close([8.64e-5] * 2, 1e-4)  # with the walkers' slower speed there
    confirmation = tasks.follow("Remove Rockfall")
    assert "Rockfall at Track" in confirmation.text
    confirmation.save(button="Remove")
    tasks.follow("Remove Walkers").save(button="Remove")
    assert not draft(assessment).problems and Exposure.objects.count() == 3
    owner.post(f"/assessments/{assessment.pk}/duplicate/elements.track/")
    assert list(draft(assessment).result["elements"]) == ["track", "track-2"]


def test_change_links_come_back_to_check_answers(owner):
    check = owner.get(f"/assessments/{start(owner).pk}/check/")
    assert check.follow("Change Vulnerability").save({"vulnerability": "0.9"}).url == check.url


def test_users_text_stays_text_on_every_page(owner):
    hostile = "<img src=x onerror=alert(1)></script>{{7*7}}"
    document = example("guideline-3")
    for part in (
        *document["hazards"],
        *document["elements"],
        *document["options"],
        *document["elements"][0]["subgroups"],
    ):
        part["name"] = hostile + part["key"]
    assessment = start(owner, document | {"title": hostile, "conclusions": hostile}, name=hostile)
    figures = []
    for path in (
        "",
        "results/",
        "options/",
        "check/",
        "history/",
        "edit/elements.office.exposures.fill/",
        "measures/input/",
    ):
        page = owner.get(f"/assessments/{assessment.pk}/{path}")
        assert hostile in page.text and b"<img src=x" not in page.content
        figures += [str(Figure(json.loads(figure)).to_dict()) for figure in page.tree.xpath("//@data-figure")]
    assert len(figures) == 2 and all(html.escape(hostile) in figure and "<img" not in figure for figure in figures)


def test_the_largest_forms_can_be_saved(owner):
    document = many_hazards(500)
    element = document["elements"][0]
    element["subgroups"] = [element["subgroups"][0] | {"key": f"g{i}", "name": f"Group {i}"} for i in range(50)]
    element["exposures"] = element["exposures"][:1]
    assessment = start(owner, document)
    edit(owner, assessment, "elements.track.exposures.h0").save({"overrides-g49-speed_kmh": "1"})
    assert (
        "the limit is 50"
        in edit(owner, assessment, "elements.track.subgroups")
        .submit({"name": "More", "people": "1", "traverses_per_year": "1", "speed_kmh": "1"})
        .errors[0]
    )


def test_queries_do_not_grow_with_hazards_or_projects(owner):
    def queries(hazards):
        assessment = start(owner, many_hazards(hazards))
        for index in range(hazards):
            start(owner, case("guideline-4-ranger"), name=f"Site {hazards} {index}")
        with CaptureQueriesContext(connection) as made:
            edit(owner, assessment, "hazards.h1").save({"annual_probability": "0.3"})
            for url in ("/", assessment.get_absolute_url(), f"/assessments/{assessment.pk}/check/"):
                owner.get(url)
        return len(made)

    owner.get("/")  # the first request of a session writes to it
    assert queries(2) == queries(20)


def test_projects_and_discarding(owner):
    form = owner.get("/projects/new/")
    assert "both latitude and longitude" in form.submit({"park": "P", "name": "S", "latitude": "-33.7"}).errors[0]
    project = form.save(
        {"park": "P", "name": "S", "latitude": "-33.7", "longitude": "150.3", "client_reference": "C-1"}
    )
    project.follow("New assessment").save({"development": "new"})
    assessment = Assessment.objects.get()
    assert draft(assessment).document["site"]["client_reference"] == "C-1"
    assert "No project matches" in owner.get("/?q=nothing").text and "No project" not in owner.get("/?q=c-1").text
    owner.get(assessment.get_absolute_url()).follow("Discard").save(button="Discard").save(button="Remove this project")
    assert owner.get(assessment.get_absolute_url()).status == owner.get(project.url).status == 404


def test_a_time_in_hours_a_day_is_not_a_ratio(owner):
    assessment = start(owner, case("guideline-1-cabin"))
    page = edit(owner, assessment, "elements.cabin.individual")
    assert "not a number of hours" in page.submit({"temporal_probability__hours_per_day": "24/7"}).errors[0]
    page.save({"temporal_probability__hours_per_day": "8:30"})
    assert draft(assessment).result["individual"]["risk"] == close(0.0025 * 17 / 8760)


def test_a_new_hazard_needs_independence_confirmed_again(owner):
    assessment = start(owner, example("guideline-3", bare=True))
    owner.post(f"/assessments/{assessment.pk}/duplicate/hazards.fill/")
    assert [problem.address for problem in draft(assessment).missing] == ["independent_hazards"]
    assert "Already added: Road fill failure" in edit(owner, assessment, "hazards").text
