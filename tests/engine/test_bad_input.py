import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assessments.engine import DocumentError, best_estimate, read_document
from assessments.examples.catalogue import EXAMPLES
from assessments.examples.sites import sites
from tests.support.documents import case, headlines, many_hazards


def problems(document):
    with pytest.raises(DocumentError) as raised:
        best_estimate(document)
    return [str(problem) for problem in raised.value.problems]


def test_every_problem_is_given_at_once_with_its_address():
    document = case("guideline-5-track")
    track = document["elements"][0]
    track["individual"]["speed_kmh"] = 0
    track["exposures"][1] |= {"presence_factor": 2, "presense_factor": 1}
    track["exposures"][0] |= {"hazard": "rokfall", "overrides": {"walker": {}}}
    document["hazards"][1] |= {"annual_probability": float("nan"), "kind": "fill"}
    del track["subgroups"][0]["people"]
    assert set(problems(document)) >= {
        "elements.track.individual.speed_kmh: must be between 0.01 and 400 km/h, not 0",
        "elements.track.exposures.fill.presence_factor: must be between 0 and 1, not 2",
        "elements.track.exposures.fill.presense_factor: is not a known field (did you mean “presence_factor”?)",
        "elements.track.exposures.rokfall.hazard: names “rokfall”, which is not a hazard (did you mean “rockfall”?)",
        "elements.track.subgroups.walkers.people: is required",
        "hazards.fill.annual_probability: must be a finite number",
    }
    assert len(problems(document)) == 8


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        (True, "must be a number"),
        ("0.5", "must be a number"),
        ({}, "needs a value"),
        ({"valeu": 1}, "did you mean “value”"),
        ({"value": 0.1, "low": 0.2, "high": 0.3}, "outside its own range"),
        ({"value": 0.1, "low": 0.01}, "both a low and a high"),
        ({"value": 0.1, "low": 0, "high": 0.3, "distribution": "lognormal"}, "above 0"),
        ({"value": 0.1, "low": 0, "high": 3}, "high value that must be between 0 and 1"),
        ({"value": 0.1, "hours_per_day": 1, "days_per_year": 1}, "more than one way"),
        ({"hours_per_day": 25, "days_per_year": 1}, "hours_per_day: must be between 0 and 24"),
        ({"record": {"events": 1, "years": 10}}, "cannot be given as record"),
        (
            {"event_tree": [{"name": "a", "probability": 0.5}, {"name": "b", "probability": 0.4}]},
            "add up to 0.9, not 1",
        ),
    ],
)
def test_a_bad_input(stated, message):
    document = case("guideline-1-cabin")
    document["elements"][0]["individual"]["temporal_probability"] = stated
    (problem,) = problems(document)
    assert problem.startswith("elements.cabin.individual.temporal_probability") and message in problem


def test_repeated_keys_and_a_missing_vulnerability():
    document = case("guideline-5-track")
    document["hazards"].append(document["hazards"][0])
    del document["elements"][0]["exposures"][1]["vulnerability"]
    assert [problem.partition(":")[0] for problem in problems(document)] == [
        "elements.track.exposures.fill.vulnerability",
        "hazards.rockfall",
    ]


def test_limits_are_refused_by_name():
    assert problems(many_hazards(501)) == ["hazards: has 501 entries; the limit is 500"]
    crowded = many_hazards(500)
    crowded["elements"][0]["subgroups"] *= 41
    assert "20,000 combinations" in problems(crowded)[0]
    assert "1,000,000" in problems(case("guideline-1-cabin") | {"uncertainty": {"samples": 1_000_001}})[0]
    document, branch = case("guideline-1-cabin"), {"name": "end", "probability": 1, "counts": True}
    for _ in range(11):
        branch = {"name": "on", "probability": 1, "branches": [branch]}
    document["elements"][0]["individual"]["temporal_probability"] = {"event_tree": [branch]}
    assert best_estimate(document)["individual"]["risk"] == 0.0025
    document["elements"][0]["individual"]["temporal_probability"] = {
        "event_tree": [{"name": "on", "probability": 1, "branches": [branch]}]
    }
    assert "more than 12 levels deep" in problems(document)[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b'{"title": ', "line 1, column 11"),
        (b"[]", "one JSON object"),
        (b'{"a": 1, "a": 2}', "given twice"),
        (b"[" * 100_000, "nested"),
        (b" " * 6_000_000, "5 MB"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x81", "not text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_file(content, message):
    with pytest.raises(DocumentError, match=message):
        read_document(content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_as_windows_saves_it(encoding):
    document = case("guideline-1-cabin") | {"title": "Café – 50 m³"}
    assert (
        read_document(json.dumps(document, ensure_ascii=False, indent=1).replace("\n", "\r\n").encode(encoding))
        == document
    )


def _places(value, path=()):
    yield path
    for step, inner in (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    ):
        yield from _places(inner, (*path, step))


DOCUMENTS = [json.dumps(each.document) for each in (*EXAMPLES.values(), *sites())]
JUNK = [
    None,
    True,
    -1,
    0,
    1e308,
    1e-320,
    "",
    " ",
    "x.y",
    "(x)",
    "\x00",
    "\ud800",
    [],
    [[]],
    [None],
    [{}],
    {},
    {"value": []},
    {"(object)": 1},
]


@settings(derandomize=True, database=None, deadline=None, max_examples=1500)
@given(st.data())
def test_junk_anywhere_gives_a_result_or_a_problem_and_never_a_crash(data):
    document = json.loads(data.draw(st.sampled_from(DOCUMENTS)))
    *path, last = data.draw(st.sampled_from(list(_places(document))[1:]))
    holder = document
    for step in path:
        holder = holder[step]
    holder[last] = data.draw(st.sampled_from(JUNK))
    try:
        assert json.dumps(headlines(result := best_estimate(document)), allow_nan=False) and json.dumps(
            result, allow_nan=False
        )
    except DocumentError as error:
        assert str(error).encode()
