"""The estimators, against published figures and independent calculations."""

import csv
import math
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad
from scipy.linalg import solve_banded

from assessments.engine import best_estimate, calculate
from assessments.engine.derivations.infinite_slope import Slope, weather
from assessments.engine.derivations.rainfall_threshold import Reading, find_storms
from assessments.engine.derivations.record import poisson_interval
from assessments.engine.document.barrier import Reliability, safety_integrity_level
from assessments.engine.document.worksheet import risk_level
from tests.support.documents import CASES, case

RAIN = {
    "daily_mm": 150,
    "two_day_mm": 200,
    "file": {"name": "rain.csv", "sha256": "0" * 64},
    "years_observed": 40,
    "storms": [{"date": f"{year}-02-01", "daily_mm": 200, "two_day_mm": 250} for year in (1990, 2010)],
}


def derived(**stated):
    """P(H), and the codes of the warnings."""
    document = case("guideline-2-lookout")
    document["hazards"][0]["annual_probability"] = stated
    result = best_estimate(document)
    return result["working"][0]["figures"][-1]["value"], {warning["code"] for warning in result["warnings"]}


def test_a_record():
    assert derived(record={"events": 19, "years": 12}) == (pytest.approx(19 / 12), {"frequent_hazard"})
    assert derived(record={"events": 0, "years": 50}) == (0.02, {"none_observed"})
    assert derived(record={"events": 0, "years": 50, "prior_rate": 0.01, "prior_years": 150}) == (
        pytest.approx(0.0075),
        set(),
    )


@pytest.mark.parametrize("events", [0, 1, 19])
def test_the_interval_leaves_five_percent_in_each_poisson_tail(events):
    def at_most(count, mean):
        return sum(math.exp(-mean) * mean**k / math.factorial(k) for k in range(count + 1))

    low, high = poisson_interval(events, 12)
    assert at_most(events, high * 12) == pytest.approx(0.05)
    assert at_most(events - 1, low * 12) == pytest.approx(0.95) if events else low == 0


@pytest.mark.parametrize(
    ("count", "area", "printed"),
    [(72, 186.5, 1.17e-5), (700, 4611.6, 4.60e-6), (433, 5815.2, 2.26e-6), (8, 250, 9.70e-7)],
)
def test_the_thesis_table_7(count, area, printed):
    rate, _ = derived(
        regional_inventory={
            "landslides": count,
            "region_area_km2": area,
            "years_between_storms": 3.3,
            "site_area_m2": 100,
        }
    )
    assert float(f"{rate:.2e}") == printed


def test_hong_kong_table_6():
    table = ((0.0593, 0.8130), (0.4387, 0.4785), (2.3354, 0.0608), (10.6811, 0.0035))
    scenarios = [
        {"name": "x", "landslides_per_km2": density, "annual_frequency": frequency} for density, frequency in table
    ]
    assert round(derived(rainfall_scenarios={"area_km2": 1, "scenarios": scenarios})[0], 4) == 0.4375


def test_storms_are_counted_once_each_over_the_days_observed():
    rain = [0, 160, 170, 0, 0, 0, 155, 10, 0, 0, 120, 120, 0, 0, 60, 150, 0]
    readings = [Reading(date(2000, 1, 1) + timedelta(day), mm) for day, mm in enumerate(rain)]
    readings += [Reading(date(2001, 1, 3), 260, days=3)]
    found = find_storms(readings, 150, 200, "both")
    assert [(storm["date"], storm.get("accumulated", False)) for storm in found["storms"]] == [
        ("2000-01-03", False),
        ("2000-01-16", False),
        ("2001-01-03", True),
    ]
    assert found["years_observed"] == pytest.approx(20 / 365.25, abs=1e-4)
    assert len(find_storms(readings, 150, 200, "either")["storms"]) == 5


@pytest.mark.parametrize("rule", ["both", "either"])
def test_drizzle_joins_no_storms_and_a_long_total_absorbs_none(rule):
    drizzle = [Reading(date(2020, 1, day), mm) for day, mm in enumerate([0, 250, 1, 0, 1, 250, 0], 1)]
    total = [Reading(date(2020, 1, 2), 250), Reading(date(2020, 1, 22), 300, days=20)]
    assert [storm["date"][-2:] for storm in find_storms(drizzle, 150, 200, rule)["storms"]] == ["02", "06"]
    assert [storm["date"][-2:] for storm in find_storms(total, 150, 200, rule)["storms"]] == ["02", "22"]


@pytest.mark.parametrize(
    ("evidence", "shape", "rate"),
    [
        ({"record": {"events": 19, "years": 120}}, 19, 120),
        ({"record": {"events": 0, "years": 50}}, 1, 50),
        ({"record": {"events": 2, "years": 30, "prior_rate": 0.01, "prior_years": 20}}, 2.2, 50),
        ({"rainfall_threshold": RAIN | {"failure_given_storm": 0.5}}, 2, 80),
    ],
)
def test_a_count_is_sampled_from_its_gamma_distribution(evidence, shape, rate):
    document, expected = case("guideline-2-lookout"), stats.gamma(shape, scale=8 * 10 / 24 / rate)
    document["hazards"][0]["annual_probability"] = evidence | {"distribution": "evidence"}
    result = calculate(document)
    assert result["pll"]["value"] == pytest.approx(expected.mean())
    assert list(result["uncertainty"]["pll"].values()) == pytest.approx(
        [expected.mean(), *expected.ppf([0.05, 0.5, 0.95])], rel=0.04
    )


SOIL = {
    "slope_deg": 35,
    "soil_depth_m": 2,
    "water_table_m": 2,
    "cohesion_kpa": 4,
    "friction_deg": 34,
    "unit_weight_kn_m3": 20,
    "conductivity_m_s": 1e-5,
    "diffusivity_m2_s": 1e-4,
}


def test_pressure_head_against_a_finite_difference_solution():
    """dψ/dt = D1 d²ψ/dZ², with dψ/dZ = −I/Ks at the surface while it rains, by implicit steps on 20 m of soil."""
    dz, dt, cos2 = 0.02, 20, math.cos(math.radians(35)) ** 2
    depths, r = np.arange(0.01, 20, dz), 1e-4 / cos2 * dt / dz**2
    matrix = np.array([[-r] * depths.size, [1 + 2 * r] * depths.size, [-r] * depths.size])
    matrix[1, [0, -1]] = 1 + r
    rise = np.zeros(depths.size)
    for step in range(1, 1801):
        rise[0] += r * dz * 0.4 * (step * dt <= 4 * 3600)
        rise = solve_banded((1, 1), matrix, rise)
        if step * dt in (3600, 4 * 3600, 10 * 3600):
            expected = (depths[:100] - 2) * cos2 + rise[:100]
            assert Slope(**SOIL).head(depths[:100], step * dt, 4e-6, 4 * 3600) == pytest.approx(expected, abs=1e-3)


def test_a_soaked_slope_has_the_textbook_factor_of_safety_for_parallel_seepage():
    soaked = weather(Slope(**SOIL | {"cohesion_kpa": 0}), 5000, 100).safety.min()
    assert soaked == pytest.approx((20 - 9.81) / 20 * math.tan(math.radians(34)) / math.tan(math.radians(35)))


def test_the_slope_is_weakest_after_a_short_storm_has_ended():
    history = weather(Slope(**SOIL), 30, 1)
    assert history.hours[history.safety.argmin()] > 1.5


def test_p_h_is_that_of_the_last_storm_survived():
    def storms(*depths):
        return [
            {"annual_exceedance": 10.0 ** -(i + 1), "rainfall_mm": mm, "duration_h": 24} for i, mm in enumerate(depths)
        ]

    # At 2 m, FS = 0.963 + (4 − 6.62 ψ) / 18.8, which fails at ψ = 0.5 m; a day's rain gives ψ = 0.0028 m a millimetre.
    assert derived(rain_on_slope=SOIL | {"storms": storms(20, 100, 400)}) == (0.01, {"screening_model", "wide_bracket"})
    assert derived(rain_on_slope=SOIL | {"storms": storms(20, 100)}) == (0.01, {"screening_model", "upper_bound"})
    assert (
        derived(rain_on_slope=SOIL | {"storms": storms(20, 100, 400), "burnt_cohesion_kpa": 1.8, "use_burnt": True})[0]
        == 0.1
    )
    assert derived(rain_on_slope=SOIL | {"storms": storms(400)}) == (1, {"screening_model", "always_fails"})


@pytest.mark.parametrize("row", list(csv.DictReader((CASES / "trigrs.csv").read_text().splitlines())))
def test_the_factor_of_safety_against_the_usgs_program(row):
    soil = {name: float(row[name]) for name in (*SOIL, "steady_infiltration_m_s")}
    slope = Slope(**soil, impermeable_base=row["base"] == "impermeable", suction=row["suction"] == "true")
    rain, hours, theirs = (float(row[name]) for name in ("rainfall_mm", "duration_h", "lowest_factor_of_safety"))
    depths, times = np.linspace(0.02, 1, 50)[:, None] * slope.soil_depth_m, np.linspace(0.1, 3, 30) * hours * 3600
    heads = slope.head(depths, times, rain / 1000 / hours / 3600, hours * 3600)
    assert slope.factor_of_safety(depths, heads).min() == pytest.approx(theirs, abs=0.005)
    assert weather(slope, rain, hours).safety.min() <= theirs + 0.005  # it looks for longer


def test_an_impermeable_base_holds_all_the_water_that_soaks_in():
    slope = Slope(**SOIL, impermeable_base=True)
    cos2, depths = math.cos(math.radians(35)) ** 2, np.linspace(0.01, 1.99, 100)
    for hours in (1, 1.8, 1.9, 9, 5000):  # on both sides of the change of series
        whole = slope.response(depths, hours * 3600).mean() * 2
        assert whole == pytest.approx(1e-4 / cos2 * hours * 3600, rel=1e-3)


BARRIER = {
    "hidden_failures_per_year": 0.05,
    "evident_failures_per_year": 0.2,
    "inspection_interval_years": 2,
    "coverage": 0.8,
    "repair_days": 10,
}


@pytest.mark.parametrize("life", [30, 31.5, 1.5])
def test_one_barrier_and_two_by_numerical_integration(life):
    def working(t, share):
        return math.exp(-share * 0.05 * (0.8 * (t % 2) + 0.2 * t)) * (1 - share * 0.2 * 10 / 365)

    def mean(failed, start=0, end=life):
        return quad(failed, start, end, points=range(math.ceil(start), math.ceil(end)), limit=200)[0] / (end - start)

    def one(t):
        return 1 - working(t, 1)

    two = mean(lambda t: 1 - working(t, 0.1) * (1 - (1 - working(t, 0.9)) ** 2))
    assert Reliability(**BARRIER).pfd(life).value == pytest.approx(mean(one))
    assert Reliability(**BARRIER, second_barrier=True).pfd(life).value == pytest.approx(two)
    assert Reliability(**BARRIER, second_barrier=True, common_cause=1).pfd(life).value == pytest.approx(mean(one))
    years = [mean(one, start, min(start + 1, life)) for start in range(math.ceil(life))]
    assert Reliability(**BARRIER).worst_year(life) == (np.argmax(years) + 1, pytest.approx(max(years)))


def test_small_rates_reduce_to_the_familiar_approximations():
    small = {"hidden_failures_per_year": 1e-5, "inspection_interval_years": 2}
    assert Reliability(**small).pfd(30).value == pytest.approx(1e-5 * 2 / 2, rel=1e-4)
    assert Reliability(**small, second_barrier=True, common_cause=0).pfd(30).value == pytest.approx(
        (2e-5) ** 2 / 3, rel=1e-4, abs=0
    )
    every = Reliability(**small).longest_interval(30, 2e-5)  # seven whole intervals, and what is left of the life
    assert 1e-5 * (7 * every**2 + (30 - 7 * every) ** 2) / 2 / 30 == pytest.approx(2e-5, rel=1e-4)
    assert Reliability(**BARRIER).longest_interval(30, 0.01) is None


def test_the_saw_tooth_averages_to_the_pfd():
    years, chance = Reliability(**BARRIER).saw_tooth(30)
    assert np.trapezoid(chance, years) / 30 == pytest.approx(Reliability(**BARRIER).pfd(30).value, rel=1e-3)
    assert [safety_integrity_level(pfd) for pfd in (0.1, 0.05, 0.01, 0.009, 1e-6)] == [0, 1, 1, 2, 4]


def test_an_unreliable_barrier_lets_more_through():
    barrier = {
        "catches": 0.9,
        "reliability": {
            "hidden_failures_per_year": 0,
            "evident_failures_per_year": 1,
            "repair_days": 36.5,
            "inspection_interval_years": 1,
        },
    }
    option = {
        "key": "x",
        "name": "X",
        "design_life_years": 20,
        "changes": [{"input": "hazards.ledge.annual_probability", "barrier": barrier}],
    }
    result = best_estimate(case("guideline-2-lookout") | {"options": [option]})
    assert result["options"]["x"]["societal"]["curve"][0]["f"] == pytest.approx(1e-4 * (0.1 + 0.9 * 0.1))


def test_the_worksheets_matrix():
    assert [risk_level(*cell) for cell in ((0.1, "minor"), (0.01, "fatal"), (0.005, "fatal"), (1e-5, "fatal"))] == [
        "Medium",
        "High",
        "Medium",
        "Low",
    ]
