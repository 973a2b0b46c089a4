"""The hazard named under the societal verdict leads the governing F, not the PLL."""

import pytest

from assessments.engine import calculate
from assessments.findings.governing import shares_of_f
from tests.support.documents import close, generated
from tests.support.gorge import gorge

from .conftest import start


def test_the_share_is_of_the_governing_f(owner):
    # Of 1.01e-3 at N = 2, The Narrows' 4.149 a year give 4.149 × 0.3² × 1.6e-7 × (12,000 / 3 + 200 / 2) = 2.45e-4.
    text = owner.get(f"/assessments/{start(owner, gorge()).pk}/results/").text
    assert "1.01 × 10⁻³ a year at N = 2" in text and "The Narrows, 0.3 m rocks accounts for 24% of it" in text


def test_places_struck_together_count_with_their_deaths_added():
    def place(**pairs):
        return {"method": "static", "hazards": {k: {"pairs": [{"f": f, "n": n}]} for k, (f, n) in pairs.items()}}

    result = {"elements": {"a": place(slide=(4e-6, 2), rock=(1e-6, 5)), "b": place(slide=(3e-6, 3))}}
    document = {"hazards": [{"key": "slide", "strikes": "together"}, {"key": "rock"}]}
    assert shares_of_f(document, result, {"n": 5, "f": 4e-6}) == close({"slide": 0.75, "rock": 0.25})
    assert shares_of_f(document, result, {"n": 5, "f": 9e-6}) == {}


@pytest.mark.parametrize("seed", range(40))
def test_the_stored_pairs_give_every_point_of_the_curve(seed):
    result = calculate(document := generated(seed, population=50))
    assert all(shares_of_f(document, result, point) for point in result["societal"]["curve"])
