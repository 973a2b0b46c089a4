"""The published cases: at full precision, and against the figures that their sources print."""

import json
import math
import re

import jsonschema
import pytest

from assessments.engine import best_estimate, calculate, json_schema, parse_number
from assessments.examples.catalogue import EXAMPLES
from assessments.examples.sites import sites
from tests.support.documents import ALL_METHODS, CASES, answered, case, close, fault, generated

NAMES = sorted(path.stem for path in CASES.glob("*.json") if ".expected" not in path.name)
_FAULTS = ("barrier-coverage", "cheap-sign", "one-slide-three-huts", "road-less-traffic", "road-short-slope")
WORKED = [
    *map(case, NAMES),
    *(site.document for site in sites()),
    *map(fault, _FAULTS),
    *(answered(generated(seed, ALL_METHODS, elements=3), seed) for seed in range(12)),
]


def assert_holds(expected, got):
    if isinstance(expected, dict):
        for name, value in expected.items():
            assert_holds(value, got[name])
    elif isinstance(expected, list):
        for pair in zip(expected, got, strict=True):
            assert_holds(*pair)
    else:
        assert got == close(expected)


@pytest.mark.parametrize("name", NAMES)
def test_a_case_agrees_at_full_precision(name):
    assert_holds(case(f"{name}.expected"), json.loads(json.dumps(calculate(case(name)), allow_nan=False)))


@pytest.mark.parametrize("example", EXAMPLES.values(), ids=EXAMPLES)
def test_an_example_gives_the_printed_figure_unless_its_page_says_why_not(example):
    result = calculate(example.document | {"uncertainty": {"samples": 10}})
    for figure in example.figures:
        ours = figure.ours(result)
        if isinstance(ours, str):
            agrees = ours == figure.printed
        else:
            digits = len(re.sub(r"\D", "", figure.printed.split(" ")[0]).lstrip("0"))
            agrees = float(f"{ours:.{digits - 1}e}") == parse_number(figure.printed)
        assert agrees != bool(figure.why), figure


def test_the_corrected_figures_of_example_3():
    curve = calculate(case("guideline-3-office-per-subgroup"))["societal"]["curve"]
    assert [round(point["n"], 3) for point in curve] == [0.142, 0.178, 0.285, 0.356]
    assert round(curve[0]["f"], 4) == 0.0025


@pytest.mark.parametrize("document", [*map(case, NAMES), *(example.document for example in EXAMPLES.values())])
def test_the_published_schema_accepts_it(document):
    jsonschema.validate(document, json_schema())


def test_the_schema_refuses_an_unknown_field():
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(case("guideline-1-cabin") | {"tittle": "x"}, json_schema())


@pytest.mark.parametrize("document", WORKED)
def test_every_line_of_working_can_be_checked_with_a_calculator(document):
    def by_hand(text):
        text = re.sub(r"10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", lambda power: repr(parse_number(power[0])), text)
        return eval(
            re.sub(r"(?<=\d),(?=\d)", "", text).translate(str.maketrans({"×": "*", "−": "-", "^": "**"})), vars(math)
        )

    lines = [
        figure
        for section in best_estimate(document)["working"]
        for figure in section["figures"]
        if figure["substituted"]
    ]
    assert lines
    for figure in lines:
        # A small difference of numbers near 1, as the chance of two impacts is, a calculator gets only roughly.
        assert by_hand(figure["substituted"]) == pytest.approx(
            figure["value"], rel=2e-3, abs=1e-11 * figure["substituted"].startswith("1 − (1 − ")
        ), figure


@pytest.mark.parametrize("document", WORKED)
def test_a_numbered_symbol_means_one_figure_throughout_the_working(document):
    figures = [figure for section in best_estimate(document)["working"] for figure in section["figures"]]
    defined = [figure["numbered"] for figure in figures if "numbered" in figure]
    assert len(defined) == len(set(defined)) and not set(defined) & {figure["symbol"] for figure in figures}
    used = re.findall(r"(?<![\w(])(?:F|N|PLL′?|R\(LOLC?\)|EAC)_\d+", " ".join(figure["formula"] for figure in figures))
    assert set(used) <= set(defined)
