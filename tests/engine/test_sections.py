"""Subtotals by section and size, and the risk along the chainage."""

import math

import pytest

from assessments.engine import best_estimate
from assessments.engine.document.sections import sections_of
from assessments.engine.evaluation.cautions import IMPLAUSIBLE
from tests.support.documents import ALL_METHODS, close, example, fault, generated, sectioned


def site(*hazards, **others):
    """A hut where a hazard's P(H) is also its risk to the one person, and its PLL. `others` are huts by hazard."""
    keys = [f"h{index}" for index in range(len(hazards))]

    def hut(person, reaching):
        return {
            "key": person,
            "name": person,
            "method": "static",
            "exposed_population": 1,
            "individual": {"key": person, "name": person, "temporal_probability": 1},
            "exposures": [{"hazard": key, "spatial_probability": 1, "vulnerability": 1} for key in reaching],
        }

    return {
        "format": "riskportal.assessment/1",
        "title": "Site",
        "development": "existing",
        "hazards": [
            {"key": key, "name": key, "kind": "rockfall", "annual_probability": 1e-12} | hazard
            for key, hazard in zip(keys, hazards, strict=True)
        ],
        "elements": [hut("keeper", [key for key in keys if key not in others])]
        + [hut(person, [key]) for key, person in others.items()],
    }


def at(start, end=None, section="", p=1e-12):
    return {"section": section, "chainage_from_m": start, "chainage_to_m": end, "annual_probability": p}


def by_hand(document, keys):
    """The ranger's risk and the PLL on the cliff track, from the guideline's equations 2, 3, 5 and 7 to 10."""
    p = {hazard["key"]: hazard["annual_probability"] for hazard in document["hazards"]}
    (track, picnic), risks, pll = document["elements"], [], 0
    for each in (each for each in track["exposures"] if each["hazard"] in keys):
        d = each["length_m"]
        reach = p[each["hazard"]] * d * (1.6e-7 * d if d < 0.5 else 8e-8)
        risks.append(reach * 104 / 2)
        pll += sum(
            g["people"] * (1 - (1 - reach / g["speed_kmh"]) ** g["traverses_per_year"]) for g in track["subgroups"]
        )
    for each in (each for each in picnic["exposures"] if each["hazard"] in keys):
        fatal = p[each["hazard"]] * each["spatial_probability"] * 0.5
        risks.append(fatal * 0.5 * 52 / 8760)
        pll += fatal * 6 * 3 * 250 / 8760
    return close([1 - math.prod(1 - risk for risk in risks), pll], 1e-5)


@pytest.mark.parametrize("stated", [True, False])
def test_the_cliff_track_by_section_and_size(stated):
    document = sectioned() if stated else fault("cliff-track")
    result, keys = best_estimate(document, working=False), [hazard["key"] for hazard in document["hazards"]]
    assert [each["name"] for each in result["sections"]] == [f"Section {n}" for n in range(1, 10)]
    for number, each in enumerate(result["sections"], 1):
        assert [each["individual_risk"], each["pll"]] == by_hand(document, [k for k in keys if k[1] == str(number)])
        assert each["implied"] != stated
    for each, (name, ending) in zip(result["sizes"], {"0.2 m": "0-2", "1 m": "1", "3 m": "3"}.items(), strict=True):
        assert each["name"] == name
        assert [each["individual_risk"], each["pll"]] == by_hand(document, [k for k in keys if k[3:] == ending])


@pytest.mark.parametrize(
    ("hazards", "expected"),
    [
        ([{"section": " The  Gap"}, {"section": "the gap "}, {"section": "TheGap"}], ["The Gap"] * 3),
        ([{"section": "A"}, {"section": "  "}, {"section": None}], ["A", None, None]),
        ([{"name": n} for n in ("A, big", "a, small", "B, big", "B, small", "C, big", "D")], [*"AABBC", None]),
        ([{"name": n} for n in ("Rockfall, big", "Rockfall, small", "Flow, big")], [None] * 3),
        ([{"name": n} for n in ("1,200 m", "1,300 m", "2,100 m", "2,200 m")], [None] * 4),
        ([*({"name": n} for n in ("A, 1", "A, 2", "B, 1", "B, 2")), {"section": "C"}], [*"AABBC"]),
        ([{"name": "A, 1", "section": "A"}, *({"name": n} for n in ("a, 2", "B, 1", "B, 2"))], [*"AABB"]),
        ([{"name": "A, 1", "section": "A"}, {"name": "a, 2"}, {"name": "Slide, north"}], ["A", "A", None]),
        ([at(0, 1200), at(50), at(50, 50), at(5, 6, "A")], ["0 to 1,200 m", "At 50 m", "At 50 m", "A"]),
    ],
)
def test_which_section_a_hazard_is_in(hazards, expected):
    found = sections_of({"hazards": [{"key": str(index)} | hazard for index, hazard in enumerate(hazards)]})
    assert [found.get(str(index)) for index in range(len(hazards))] == expected


def test_sections_run_in_chainage_order_and_nothing_is_left_out():
    hazards = {}, {"section": "Z"}, at(900, 1000, "B"), {"section": "Y"}, at(0, 80, "C"), at(80, None, "A")
    sections = best_estimate(site(*hazards))["sections"]
    assert [each["name"] for each in sections] == ["C", "A", "B", "Z", "Y", ""]
    assert [each["pll_share"] for each in sections] == close([1 / 6] * 6)
    assert best_estimate(example(bare=True))["sections"] == []


def test_a_length_counts_each_metre_once_and_only_if_every_hazard_is_located():
    hazards = [at(0, 100, "A"), at(50, 150, "A"), at(400, 450, "A"), at(20, None, "A")]
    hazards += [at(500, None, "Point"), at(600, 700, "Partly"), {"section": "Partly"}]
    whole, point, partly = best_estimate(site(*hazards))["sections"]
    assert (whole["stretches"], whole["length_m"]) == ([[0, 150], [400, 450]], 200)
    assert [whole["pll_per_100_m"], whole["individual_risk_per_100_m"]] == close([2e-12, 2e-12])
    assert point["pll_per_100_m"] is partly["pll_per_100_m"] is partly["length_m"] is None


def test_overlapping_stretches_add_and_a_point_keeps_its_whole_risk():
    along = best_estimate(site(at(0, 200, p=4e-12), at(150, 200), at(100, p=7e-12), at(300, 700), {}))["chainage"]
    assert [(each["from_m"], each["to_m"]) for each in along] == [(0, 150), (100, 100), (150, 200), (300, 700)]
    for measure in ("individual_risk", "pll"):
        assert [each[measure] for each in along] == close([2e-12, 7e-12, 4e-12, 0.25e-12])


def test_individual_risk_is_that_of_the_person_most_at_risk_and_combines_as_chances():
    document = site(at(0, 1, "A", 0.5), at(0, 1, "A", 0.4), at(1, 2, "B", 0.6), h2="neighbour")
    a, b = best_estimate(document)["sections"]
    assert [a["individual_risk"], a["individual_share"]] == close([0.7, 1.0])
    assert [b["individual_risk"], b["individual_share"], b["highest_individual_risk"]] == close([0, 0, 0.6])


def test_many_sizes_are_put_in_classes():
    sizes = (0.1, 0.2, 0.3, 0.49, 0.5, 3, 4, 50, 80, None)
    found = best_estimate(site(*({"size_m": size} for size in sizes)))["sizes"]
    assert [(each["name"], len(each["hazards"])) for each in found] == [
        ("Under 0.2 m", 1),
        ("0.2 to under 0.5 m", 3),
        ("0.5 to under 1 m", 1),
        ("2 to under 5 m", 2),
        ("50 m and over", 2),
        ("", 1),
    ]


@pytest.mark.parametrize("seed", range(8))
def test_subtotals_add_to_the_whole_by_any_method(seed):
    document = generated(seed, ALL_METHODS, hazards=4)
    for hazard, extra in zip(document["hazards"], [at(0, 9, "A"), at(5, 30, "A"), at(7), at(40, 45)], strict=True):
        hazard |= extra | {"annual_probability": hazard["annual_probability"]}
    result = best_estimate(document, working=False)
    area = sum(each["pll"] * ((each["to_m"] - each["from_m"]) / 100 or 1) for each in result["chainage"])
    assert [sum(each["pll"] for each in result["sections"]), area] == close([result["pll"]["value"]] * 2)
    assert [sum(each[share] for each in result["sections"]) for share in ("individual_share", "pll_share")] == close(
        [1.0, 1.0]
    )


def test_a_rock_that_is_smaller_at_the_track_than_its_hazard_says_is_questioned():
    document = fault("cliff-track")
    for hazard, size in zip(document["hazards"], (0.2, 2, 1), strict=False):  # at the track: 0.2, 1 and 3
        hazard["size_m"] = size
    (warning,) = (each for each in best_estimate(document)["warnings"] if each["code"] == "rock_smaller_than_stated")
    assert warning["address"] == "elements.track.exposures.s1-1.length_m" and warning["code"] in IMPLAUSIBLE
