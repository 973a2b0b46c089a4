"""Rocks and debris on ground where the answer is known."""

import math

import numpy as np
import pytest

from assessments.terrain import paths, runs
from assessments.terrain.paths import Rock
from tests.support.terrain import escarpment, ground, ramp, run_on

pytestmark = pytest.mark.xdist_group("terrain")  # so that one process compiles
G = 9.81
TALUS = Rock(0.35, 0.55, 0.65)


def trace(run, rock):
    rows = run.tally(rock, 1, traced=20_000).trace
    rows = rows[rows.any(1)]
    return run.grid.world(rows[:, :2])[:, 0], rows[:, 2], rows[:, 3]


@pytest.fixture(scope="module")
def ledge():
    """Its lip is 45 m above a level floor, at x = 0."""
    return ground(lambda x, y: np.where(x < 0.01, 45 - x / 100, 0), size=60, cell=0.04)


def test_a_rock_flies_in_a_parabola_and_bounces_by_its_restitution(ledge):
    x, z, speed = trace(run_on(ledge, (-0.0201, 0)), Rock(0.5, 0.8, 0.5, scatter=0))
    x, fall = x + 0.0201, math.sqrt(2 * 45 / G)
    landing = int(np.argmax(z < 1e-6))
    assert z[:landing] == pytest.approx(45 - G * x[:landing] ** 2 / 2, abs=0.002)  # it leaves at 1 m/s
    assert x[landing] == pytest.approx(fall, abs=0.001)
    assert speed[landing] == pytest.approx(math.hypot(0.8, 0.5 * G * fall), rel=1e-3)
    second = landing + 1 + int(np.argmax(z[landing + 1 :] < 1e-6))
    assert z[landing:second].max() == pytest.approx(45 * 0.5**2, rel=1e-3)
    assert x[second] - x[landing] == pytest.approx(0.8 * 2 * 0.5 * fall, rel=1e-3)


def test_an_impact_on_a_slope_parts_the_velocity_along_it_and_across_it():
    # Straight down at 10 m/s onto 45°, falling to the east: 7.07 into the slope, and 7.07 along it.
    vx, vy, vz = paths.bounce((0.0, 0.0, -10.0), -1.0, 0.0, 0.3, 0.8, 0.0)
    assert (vx, vy, vz) == pytest.approx((5 * (0.3 + 0.8), 0, 5 * (0.3 - 0.8)))
    assert math.hypot(*paths.bounce((0.0, 0.0, -10.0), -1.0, 0.0, 0.3, 0.8, 0.7)) == pytest.approx(math.hypot(vx, vz))


@pytest.mark.parametrize(("slope", "friction"), [(35, 0.4), (45, 0.65), (25, 0.3)])
def test_a_rock_slides_to_the_energy_line(slope, friction):
    x, _, _ = trace(run_on(ground(ramp(slope)), (-50, 0)), Rock(0, 1, friction, scatter=0))
    assert x[-1] + 50 == pytest.approx(50 * math.tan(math.radians(slope)) / friction, rel=0.01)


def test_a_rolling_rock_strikes_a_bank_and_the_floor_below_a_cliff():
    def beyond(bank):
        grid = ground(lambda x, y: ramp(45)(x, y) + np.clip(np.minimum(x - 20, 25 - x) * 5, 0, bank))
        return run_on(grid, (-80, 0), [(32, -95), (32, 95)]).tally(Rock(0.55, 0.65, 0.4), 2000).reached[0] / 2000

    assert beyond(0) > 0.95 and beyond(5) < 0.01
    x, _, speed = trace(run_on(ground(ramp(76)), (-10, 0)), Rock(0, 0.4, 0.8, scatter=0))
    # Only the part of its speed that is along the floor is kept, and Rt of that.
    assert speed[x > 1].max(initial=0) < 0.4 * math.cos(math.radians(50)) * speed.max()


def test_a_sheer_cliff_releases_from_its_face_and_not_from_the_flat_beside_it():
    run = run_on(ground(lambda x, y: np.where(x < 0, 40, 0)), {"slope_from_deg": 55.0}, [(0.55, -99), (0.55, 99)])
    assert run.tally(TALUS, 2000).reached[0] > 0.9 * 2000


def test_a_rock_stays_on_ground_flatter_than_its_friction_and_in_a_hollow():
    assert abs(trace(run_on(ground(ramp(20)), (-50, 0)), TALUS)[0][-1] + 50) < 0.5
    pit = run_on(ground(lambda x, y: 1.5 * np.hypot(x, y)), (-30, 7))
    assert np.abs(pit.grid.world(pit.tally(TALUS, 200, rests=200).rests)).max() < 1.5
    assert len(trace(pit, TALUS)[0]) < 2000


@pytest.mark.parametrize("seed", range(30))
def test_energy_is_never_gained(seed):
    rough = np.random.default_rng(0).normal(0, 0.4, (250, 250))
    run = run_on(ground(lambda x, y: escarpment(x + 250, y) + rough, 500, 2), {"slope_from_deg": 60.0}, seed=seed)
    _, z, speed = trace(run, Rock(0.9, 0.95, 0.2, scatter=2, spread=1))
    assert (np.diff(G * z + speed**2 / 2) < 1e-6).all()


def test_no_rock_is_caught_between_rolling_and_flying_on_rough_ground():
    rough = np.random.default_rng(0).normal(0, 1.5, (250, 250))
    run = run_on(ground(lambda x, y: escarpment(x + 250, y) + rough, 500, 2), {"slope_from_deg": 55.0})
    assert not run.tally(TALUS, 10_000).endings[paths.UNFINISHED]


def test_the_answer_is_the_same_on_a_slope_that_is_turned_or_gridded_more_finely():
    def outcome(turned, cell):
        east, north = math.cos(math.radians(turned)), math.sin(math.radians(turned))
        line = [(33 * east + side * north, 33 * north - side * east) for side in (-60, 60)]
        run = run_on(
            ground(lambda x, y: 7 * np.logaddexp(0, -(x * east + y * north) / 4), cell=cell),
            (-20 * east, -20 * north),
            line,
        )
        tally = run.tally(TALUS, 4000, rests=4000)
        rests = run.grid.world(tally.rests)
        return np.median(rests @ (east, north)) + 20, (rests @ (-north, east)).std(), tally.reached[0] / 4000

    runout, width, reach = outcome(0, 1)
    assert 0.2 < reach < 0.9
    for other in (
        outcome(22.5, 1),
        outcome(45, 1),
        outcome(200, 1),
        outcome(0, 0.25),
        outcome(30, 0.5),
        outcome(10, 4),
    ):
        assert other[0] == pytest.approx(runout, rel=0.02) and other[1] == pytest.approx(width, rel=0.08)
        assert other[2] == pytest.approx(reach, abs=0.04)


def test_debris_runs_a_triangular_distance_across_a_flat_as_down_a_slope():
    lines = [[(x, -95), (x, 95)] for x in (-50, -20, 10, 41)]
    reached = run_on(ground(ramp(30)), (-80, 0), *lines).tally(120, 40_000).reached[:4] / 40_000
    assert reached == pytest.approx([0.875, 0.5, 0.125, 0], abs=0.02) and not reached[3]


def test_a_run_is_the_same_however_it_is_split(monkeypatch):
    grid, line = ground(lambda x, y: escarpment(x + 250, y), 500, 2), [(-120, -200), (-120, 200)]

    def tally(**options):
        return run_on(grid, {"slope_from_deg": 55.0}, line, **options).tally(TALUS, 3000, mapped=True, rests=50)[:8]

    whole = tally(threads=1)
    monkeypatch.setattr(runs, "BATCH", 7)
    assert whole[0][0] and all(map(np.array_equal, whole, tally(threads=3)))
    assert not np.array_equal(whole[5], tally(seed=2)[5])


def test_sources_are_weighted_by_the_area_of_the_face():
    grid = ground(lambda x, y: np.where(x < 0, -x * math.tan(math.radians(60)), 0))
    sources = run_on(grid, {"area": [[-50.0, -10.0], [50.0, -10.0], [50.0, 10.0], [-50.0, 10.0]]}).sources
    steep = np.diff(sources.shares, prepend=0)[grid.world(sources.points[:, :2])[:, 0] < 0].sum()
    assert steep == pytest.approx(2 / 3, abs=0.005)


def test_the_travel_angle_is_the_steepest_of_all_the_lines():
    run = run_on(ground(lambda x, y: escarpment(x + 250, y), 500, 2), {"slope_from_deg": 50.0})
    points = run.grid.local([(-60, y) for y in range(-100, 100, 7)])
    points = np.column_stack([points, run.grid.height(points)])
    gaps = run.sources.points[:, None] - points
    assert run.travel_angle(points) == pytest.approx(
        np.degrees(np.arctan2(gaps[..., 2], np.hypot(gaps[..., 0], gaps[..., 1]))).max()
    )
