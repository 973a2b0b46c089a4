import math

import pytest

from assessments.engine import DocumentError, best_estimate
from tests.support.documents import case, example, generated

# Peila and Guardini (2008), Tables 3 and 4.
TABLE_3 = [3.48e-4, 1.39e-3, 5.01e-4, 4.51e-3, 0.145, 8.14e-5, 1.58e-3, 0.148, 1.17e-3, 1.05e-2, 0.338, 0.349]
TABLE_4 = [7.08e-6, 2.83e-5, 1.59e-5, 1.43e-4, 0.150, 8.16e-5, 1.58e-3, 0.148, 3.71e-5, 3.34e-4, 0.350, 0.350]


def road(rocks=2.5, vehicles=250, length=400):
    document = case("road-rockfall")
    document["hazards"][0]["annual_probability"], document["elements"][0]["vehicles_per_day"] = rocks, vehicles
    document["elements"][0]["exposures"][0]["length_m"] = length
    result = best_estimate(document)
    return result["elements"]["road"]["hazards"]["rockfall"], {warning["code"] for warning in result["warnings"]}


@pytest.mark.parametrize(("rocks", "table"), [(2.5, TABLE_3), (0.05, TABLE_4)])
def test_the_twelve_paths_as_printed(rocks, table):
    assert [float(f"{path:.2e}") for path in road(rocks)[0]["paths"]] == table


@pytest.mark.parametrize(
    "conditions", [{"vehicles": 100_000}, {"length": 3}, {"length": 20, "rocks": 0.01}, {"rocks": 400}]
)
def test_a_busy_road_or_a_short_slope_still_gives_probabilities_and_a_warning(conditions):
    found, warnings = road(**conditions)
    assert min(found["paths"]) >= 0 and sum(found["paths"]) == pytest.approx(1)
    assert warnings & {"road_cap", "road_saturation"}


def test_counting_every_rock_and_trip():
    hours = 0.4 / 80 * 250 * 365 / 8760
    expected = 400 * (hours * (5.4 / 400 * 0.2 + 0.5 * 270 / 800 * 0.1) + 0.3 * 0.5 * 0.0111 * 0.049)
    assert road(400)[0]["counted_deaths"] == pytest.approx(expected)


def test_a_removed_hazard_leaves_no_risk_on_the_road():
    found, _ = road(0)
    assert (found["fatal"], found["individual_risk"]) == (0, 0)


def test_debris_flow_against_equations_2_to_4_by_hand():
    vehicle = (3000 * 4.5 + 400 * 12 + 20 * 12) / 3420

    def trip(speed, stopping, fatal_b):
        place_a = vehicle / (26 * (7.83 + 2 * (0.5 * 6.8 / math.tan(math.radians(45))) + 2 * vehicle))
        return 0.83 * (1.5 / speed / 8760) * (place_a * 0.1 + vehicle / (26 * stopping) * fatal_b)

    result = best_estimate(example("road-debris-flow"))
    assert result["individual"]["risk"] == pytest.approx(470 * trip(80, 53, 0.02), rel=1e-9, abs=0)
    assert result["societal"]["pll"] == pytest.approx((3000 * 2 + 400 + 20 * 40) * 365.25 * trip(80, 53, 0.02))
    (chart,) = (exhibit for section in result["working"] for exhibit in section["exhibits"])
    assert chart["series"][2]["y"] == pytest.approx(
        [trip(64, 36, 0.01), trip(80, 53, 0.02), trip(97, 73, 0.04)], rel=1e-9, abs=0
    )
    assert "Speeding is no remedy" in chart["note"]


def test_a_road_shorter_than_its_channels_is_warned_of():
    document = case("road-debris-flow")
    document["elements"][0]["exposures"][0]["length_m"] = 600
    assert "road_too_short" in {warning["code"] for warning in best_estimate(document)["warnings"]}


def test_each_zones_share_as_annex_a_prints_it():
    shares = best_estimate(case("hillside-house"))["elements"]["house"]["zone_shares"]
    assert [round(share * 100, 2) for share in shares.values()] == [
        56.50,
        27.68,
        11.86,
        3.95,
        0,
    ]  # the annex rounds D up, to 3.96


def test_vulnerability_is_read_between_the_points_of_the_curve():
    document = case("hillside-house")
    del document["elements"][0]["exposures"][1]
    document["elements"][0]["exposures"][0] |= {"zones": [{"key": "a", "area_m2": 80, "distance_m": 10}]}
    assert best_estimate(document)["individual"]["risk"] == pytest.approx(0.01 * (0.9 * 0.2 + 0.1 * 0.4))
    document["elements"][0]["exposures"][0]["runout"][0]["probability"] = 1
    with pytest.raises(DocumentError, match=r"runout: .*add up to 1\.1"):
        best_estimate(document)


def test_more_trips_than_traffic_and_a_slope_split_in_two_are_warned_of():
    assert "trips_exceed_traffic" in road(vehicles=1)[1]
    assert "road_floor_repeated" in {
        w["code"] for w in best_estimate(generated(1, ["road_rockfall"], hazards=2))["warnings"]
    }
