"""The compiled simulations of a falling rock and a run of debris.

They are in one file because numba's cache does not notice a change to a function in another. Coordinates are those of
`Grid.local`. Each path has random numbers of its own, from the seed and its number, and every tally is a whole number.
So a run gives the same result however it is split.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import njit

G, LONGEST_STEP = 9.81, 2.5  # m/s², and metres in plan
START_SPEED = 1.0  # m/s, level and down the slope
ROLLS_BELOW_SPEED, ROLLS_BELOW_HOP = 5.0, 3.0
TAKES_OFF = 0.1  # where the ground falls this far below free flight, for each metre travelled
# A rolling rock strikes ground that rises this steeply against the line that it has held for the last few metres.
STRIKES_FROM, STRIKES_FROM_SPEED, HELD_M = math.sin(math.radians(50)), 2.0, 4.0
GLANCES_TO = math.sin(math.radians(25))
RESTITUTION_SCATTER, TURN_SCATTER = 0.1, math.radians(10)  # standard deviations at an impact
# Without these, every rock that rolled down smooth ground would take one line and stop at one point.
FRICTION_SCATTER, ROLLING_WANDER = 0.1, math.radians(3)  # for each rock; and for the square root of each metre
# One step harder is about the mean step between the named grounds.
HARDER_NORMAL, HARDER_TANGENTIAL, HARDER_ROLLING, MOST_RESTITUTION = 0.17, 0.12, math.exp(-0.33), 0.95
DEBRIS_INERTIA_M, DEBRIS_WANDER, DEBRIS_FLAT = 10.0, math.radians(8), 0.1
MOST_STEPS = 200_000
PROBED_M = 5.4  # a probe notes the paths that pass this near it
CROSSES_ANEW_M = 3.0  # from where it last did, so that a rock that rocks to and fro on a track counts once
# Histograms have logarithmic bins, each 1% wide.
BINS, SMALLEST, BIN = 1500, 0.01, math.log(1.01)
RESTED, LEFT_GRID, UNFINISHED = 0, 1, 2

# Nothing here makes an array. `_nrt=False` stops numba counting references to them, which takes a quarter of the time.
_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy", "_nrt": False}
compiled = njit(**_OPTIONS)
inlined = njit(**_OPTIONS, forceinline=True)


class Surface(NamedTuple):
    z: np.ndarray
    dx: float
    dy: float


class Releases(NamedTuple):
    points: np.ndarray  # x, y and z
    shares: np.ndarray  # cumulative
    width: float  # with depth, of the cell about each point
    depth: float


class Crossings(NamedTuple):
    targets: int
    size: float  # of a bucket
    columns: int
    starts: np.ndarray  # of each bucket's members
    members: np.ndarray
    ends: np.ndarray  # of each segment
    owners: np.ndarray  # its place and its section; or a probe, which has no length, and -1
    areas: np.ndarray  # each one's target, and the span of its segments
    boxes: np.ndarray  # and its bounds


class Rock(NamedTuple):
    normal: float
    tangential: float
    rolling: float
    scatter: float = 1.0
    spread: float = 0.0
    harder: float = 0.0


class Tally(NamedTuple):
    reached: np.ndarray  # by target
    speeds: np.ndarray  # by target and bin, as it is first crossed
    heights: np.ndarray  # for debris, how far it has yet to run; at a probe, how near each path came
    runouts: np.ndarray  # by bin
    endings: np.ndarray  # how many rested, left the grid, and ran out of steps
    passes: np.ndarray  # by cell; or empty, if no map is wanted
    stops: np.ndarray
    rests: np.ndarray  # where each of the first paths ended
    trace: np.ndarray  # the first path's x, y, z and speed after each step
    crossed: np.ndarray  # by target, counting a path again where it crosses again
    last_seen: np.ndarray  # by target, the path that last reached it
    last_at: np.ndarray  # and where; or, at a probe, its bin


@inlined
def _uniform(state: np.uint64) -> tuple[np.uint64, float]:
    """SplitMix64."""
    state += np.uint64(0x9E3779B97F4A7C15)
    mixed = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state, float((mixed ^ (mixed >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@inlined
def _bell(state: np.uint64) -> tuple[np.uint64, float]:
    """Triangular, with a mean of 0 and a standard deviation of 1."""
    state, first = _uniform(state)
    state, second = _uniform(state)
    return state, (first + second - 1) * math.sqrt(6)


@inlined
def _ground(z: np.ndarray, per_x: float, per_y: float, x: float, y: float) -> tuple[float, float, float]:
    """Its height and gradient, bilinear between the cells' centres. They are NaN off the grid."""
    u, v = x * per_x, y * per_y
    if not ((u >= 0) & (u < z.shape[1] - 1) & (v >= 0) & (v < z.shape[0] - 1)):
        return math.nan, math.nan, math.nan
    column, row = np.uint64(u), np.uint64(v)
    one = np.uint64(1)
    u, v = u - float(column), v - float(row)
    corner, below = np.float64(z[row, column]), np.float64(z[row + one, column])
    across, down = z[row, column + one] - corner, below - corner
    twist = z[row + one, column + one] - below - across
    return corner + across * u + down * v + twist * u * v, (across + twist * v) * per_x, (down + twist * u) * per_y


@inlined
def _stride(surface: Surface) -> float:
    """In plan: half a cell, or a whole one if that is under a metre."""
    cell = min(surface.dx, surface.dy)
    return min(max(cell / 2, min(cell, 1.0)), LONGEST_STEP)


@inlined
def _bin(value: float) -> int:
    return min(int(math.log(value / SMALLEST) / BIN) + 1, BINS - 1) if value > SMALLEST else 0


@compiled
def _reach(tally: Tally, target: int, path: int, x: float, y: float, speed: float, height: float) -> None:
    if tally.last_seen[target] != path:
        tally.last_seen[target] = path
        tally.reached[target] += 1
        tally.speeds[target, _bin(speed)] += 1
        tally.heights[target, _bin(height)] += 1
    elif math.hypot(x - tally.last_at[target, 0], y - tally.last_at[target, 1]) < CROSSES_ANEW_M:
        return
    tally.crossed[target] += 1
    tally.last_at[target, 0], tally.last_at[target, 1] = x, y


@compiled
def _pass(tally: Tally, probe: int, path: int, distance: float) -> None:
    nearest = _bin(distance)
    if tally.last_seen[probe] == path:
        nearest = min(nearest, int(tally.last_at[probe, 0]))
        tally.heights[probe, int(tally.last_at[probe, 0])] -= 1
    tally.heights[probe, nearest] += 1
    tally.last_seen[probe], tally.last_at[probe, 0] = path, nearest


@compiled
def _cross(lines: Crossings, tally: Tally, path: int, bucket: int, before: tuple, after: tuple) -> None:
    """Each end of a step is its x, y, speed and height above the ground."""
    x, y, run_x, run_y = before[0], before[1], after[0] - before[0], after[1] - before[1]
    for member in range(lines.starts[bucket], lines.starts[bucket + 1]):
        segment = lines.members[member]
        from_x, from_y = lines.ends[segment, 0] - x, lines.ends[segment, 1] - y
        if lines.owners[segment, 1] < 0:
            share = min(max((from_x * run_x + from_y * run_y) / (run_x * run_x + run_y * run_y + 1e-18), 0.0), 1.0)
            miss_x, miss_y = from_x - run_x * share, from_y - run_y * share
            distance = math.sqrt(miss_x * miss_x + miss_y * miss_y)
            if distance < PROBED_M:
                _pass(tally, lines.owners[segment, 0], path, distance)
            continue
        along_x, along_y = lines.ends[segment, 2] - x - from_x, lines.ends[segment, 3] - y - from_y
        skew = run_x * along_y - run_y * along_x
        share, place = (from_x * along_y - from_y * along_x) / skew, (from_x * run_y - from_y * run_x) / skew
        if 0 <= share <= 1 and -1e-9 <= place <= 1 + 1e-9:
            speed = math.sqrt(before[2] ** 2 + (after[2] ** 2 - before[2] ** 2) * share)
            height = before[3] + (after[3] - before[3]) * share
            for target in lines.owners[segment]:
                _reach(tally, target, path, x + run_x * share, y + run_y * share, speed, height)


@compiled
def _release(surface: Surface, sources: Releases, seed: int, path: int) -> tuple[np.uint64, float, float]:
    state, key = _uniform(np.uint64(seed) * np.uint64(0xD1342543DE82EF95) + np.uint64(path))
    state, pick = _uniform(np.uint64(key * 2.0**53) ^ state)
    source = min(int(np.searchsorted(sources.shares, pick, side="right")), len(sources.shares) - 1)
    # Within the cell too it goes by the area of the face, or half would start on the flat beside a sheer cliff.
    x, y, faces = sources.points[source, 0], sources.points[source, 1], 0.0
    for _ in range(8 if sources.width else 0):
        state, across = _uniform(state)
        state, down = _uniform(state)
        state, chance = _uniform(state)
        at_x = sources.points[source, 0] + (across - 0.5) * sources.width
        at_y = sources.points[source, 1] + (down - 0.5) * sources.depth
        _height, east, south = _ground(surface.z, 1 / surface.dx, 1 / surface.dy, at_x, at_y)
        face = math.sqrt(1 + east * east + south * south)
        if chance * (faces + face) < face:
            x, y = at_x, at_y
        faces += face if face > 0 else 0.0
    return state, x, y


@compiled
def _start(lines: Crossings, tally: Tally, path: int, x: float, y: float, height: float) -> None:
    """One that starts in an area is in it."""
    for area in range(len(lines.areas)):
        if lines.boxes[area, 0] <= x <= lines.boxes[area, 2] and lines.boxes[area, 1] <= y <= lines.boxes[area, 3]:
            inside = False
            for x0, y0, x1, y1 in lines.ends[lines.areas[area, 1] : lines.areas[area, 2]]:
                inside ^= (y0 > y) != (y1 > y) and x < x0 + (y - y0) * (x1 - x0) / (y1 - y0)
            if inside:
                _reach(tally, lines.areas[area, 0], path, x, y, START_SPEED, height)


@compiled
def _end(surface: Surface, tally: Tally, path: int, ending: int, x: float, y: float, runout: float) -> None:
    tally.endings[ending] += 1
    tally.runouts[_bin(runout)] += 1
    if tally.stops.size and ending == RESTED:
        tally.stops[int(y / surface.dy + 0.5), int(x / surface.dx + 0.5)] += 1
    if path < len(tally.rests):
        tally.rests[path, 0], tally.rests[path, 1] = x, y


@inlined
def _unit(x: float, y: float, z: float) -> tuple[float, float, float]:
    scale = 1 / math.sqrt(x * x + y * y + z * z + 1e-18)
    return x * scale, y * scale, z * scale


@inlined
def _strikes(x: float, y: float, z: float, east: float, south: float) -> bool:
    """Whether ground of this gradient rises too sharply against a rock that is heading this way for it to roll on.

    The bend is measured across the face, so that a bank met at a slant is still a bank.
    """
    uphill, steepness = x * east + y * south, east * east + south * south
    squared, across = (uphill - z) ** 2 / (1 + steepness), uphill * uphill / (steepness + 1e-12) + z * z
    return uphill > z and squared > GLANCES_TO**2 and squared > STRIKES_FROM**2 * (across if uphill > 0 else 1.0)


@inlined
def _downhill(east: float, south: float, chance: float) -> tuple[float, float]:
    """A unit vector; any, on level ground."""
    steepness = math.sqrt(east * east + south * south)
    if steepness > 1e-9:
        return -east / steepness, -south / steepness
    return math.cos(2 * math.pi * chance), math.sin(2 * math.pi * chance)


@inlined
def bounce(velocity: tuple, east: float, south: float, normal: float, tangential: float, turn: float) -> tuple:
    """The velocity after an impact on ground of this gradient, turned about the ground's normal."""
    vx, vy, vz = velocity
    nz = 1 / math.sqrt(1 + east * east + south * south)
    nx, ny = -east * nz, -south * nz
    into = vx * nx + vy * ny + vz * nz
    tx, ty, tz = vx - into * nx, vy - into * ny, vz - into * nz
    out, along, aside = abs(into) * normal, tangential * math.cos(turn), tangential * math.sin(turn)
    return (
        out * nx + along * tx + aside * (ny * tz - nz * ty),
        out * ny + along * ty + aside * (nz * tx - nx * tz),
        out * nz + along * tz + aside * (nx * ty - ny * tx),
    )


@inlined
def hardened(rock: Rock, steps: float) -> tuple[float, float, float]:
    """Its normal and tangential restitution and its rolling friction, on ground that is so many steps harder."""
    return (
        min(max(rock.normal + HARDER_NORMAL * steps, min(rock.normal, 0.05)), max(rock.normal, MOST_RESTITUTION)),
        min(
            max(rock.tangential + HARDER_TANGENTIAL * steps, min(rock.tangential, 0.05)),
            max(rock.tangential, MOST_RESTITUTION),
        ),
        rock.rolling * HARDER_ROLLING**steps,
    )


@compiled
def fall(
    surface: Surface, sources: Releases, lines: Crossings, rock: Rock, seed: int, first: int, last: int, tally: Tally
) -> None:
    """Rocks numbered from `first` up to `last`, as point masses that fly, bounce and roll."""
    grid, per_x, per_y, per_bucket = surface.z, 1 / surface.dx, 1 / surface.dy, 1 / lines.size
    stride, starts, passes, trace = _stride(surface), lines.starts, tally.passes, tally.trace
    for path in range(first, last):
        state, x, y = _release(surface, sources, seed, path)
        _start(lines, tally, path, x, y, 0.0)
        z, east, south = _ground(grid, per_x, per_y, x, y)
        state, own = _bell(state)
        normal, tangential, friction = hardened(rock, rock.harder + rock.spread * own)
        state, own = _bell(state)
        friction *= math.exp(FRICTION_SCATTER * rock.scatter * own)
        state, chance = _uniform(state)
        vx, vy = _downhill(east, south, chance)
        vx, vy, vz, speed, height = vx * START_SPEED, vy * START_SPEED, 0.0, START_SPEED, 0.0
        start_x, start_y, hop, rolling, stalls, stalled_at, cell, ending = x, y, 0.0, False, 0, math.inf, -1, UNFINISHED
        held_x, held_y, held_z = vx, vy, vz
        for step in range(MOST_STEPS):
            before, stopped, landed, struck = (x, y, speed, height), False, False, False
            plan_speed = math.sqrt(vx * vx + vy * vy)
            time = stride / max(plan_speed + 1, 4 * stride)  # so that gravity cannot take it past a stride
            if rolling:
                pull = G * time / (2 * (1 + east * east + south * south))
                run_x, run_y = (vx - east * pull) * time, (vy - south * pull) * time
                ground, new_east, new_south = _ground(grid, per_x, per_y, x + run_x, y + run_y)
                run = math.sqrt(run_x * run_x + run_y * run_y)
                # One whose last flight got nowhere must roll a step first, or it would try for ever.
                if hop > 0.01 and z + (vz - G * time / 2) * time - ground > TAKES_OFF * run:
                    rolling, hop = False, 0.0
                    continue
                if math.isnan(ground):
                    ending = LEFT_GRID
                    break
                hop += run
                # Its speed is found from its energy, which therefore never grows.
                drop, press = z - ground, 1 / math.sqrt(1 + (east**2 + south**2 + new_east**2 + new_south**2) / 2)
                length = math.sqrt(run * run + drop * drop)
                squared = speed * speed + 2 * G * (drop - friction * press * length)
                if speed > STRIKES_FROM_SPEED:
                    face_east, face_south = new_east, new_south
                    # It may have stepped over a face.
                    if held_x * run_x + held_y * run_y - held_z * drop < 0.9 * length:
                        _, middle_east, middle_south = _ground(grid, per_x, per_y, x + run_x / 2, y + run_y / 2)
                        if _strikes(held_x, held_y, held_z, middle_east, middle_south):
                            face_east, face_south = middle_east, middle_south
                    struck = _strikes(held_x, held_y, held_z, face_east, face_south)
                if struck:
                    east, south = face_east, face_south
                    vx, vy, vz, landed, rolling = held_x * speed, held_y * speed, held_z * speed, True, False
                elif squared > 0:
                    x, y, z, speed = x + run_x, y + run_y, ground, math.sqrt(squared)
                    vx, vy, east, south = vx - 2 * east * pull, vy - 2 * south * pull, new_east, new_south
                    state, chance = _uniform(state)
                    turn = (chance - 0.5) * ROLLING_WANDER * rock.scatter * math.sqrt(12 * run)
                    vx, vy = vx - vy * turn, vy + vx * turn
                    vz = vx * east + vy * south
                    scale = speed / math.sqrt(vx * vx + vy * vy + vz * vz + 1e-18)
                    vx, vy, vz = vx * scale, vy * scale, vz * scale
                    held_x, held_y, held_z = _unit(
                        held_x * HELD_M + run_x, held_y * HELD_M + run_y, held_z * HELD_M - drop
                    )
                else:
                    share = speed * speed / (speed * speed - squared + 1e-18)
                    ground, new_east, new_south = _ground(grid, per_x, per_y, x + run_x * share, y + run_y * share)
                    if ground <= z + speed * speed / (2 * G):
                        x, y, z, east, south = x + run_x * share, y + run_y * share, ground, new_east, new_south
                    stalls = stalls + 1 if z > stalled_at - 0.02 else 0  # in a hollow it gets no lower
                    vx, vy, vz, speed, stalled_at = 0.0, 0.0, 0.0, 0.0, min(z, stalled_at)
                    stopped = east * east + south * south <= friction * friction or stalls > 3
            else:
                ground, east, south = _ground(grid, per_x, per_y, x + vx * time, y + vy * time)
                if math.isnan(ground):
                    ending = LEFT_GRID
                    break
                above = z + (vz - G * time / 2) * time - ground
                landed = above < 0
                if landed:
                    early, late = 0.0, time
                    for _ in range(12):
                        time = (early + late) / 2
                        ground, east, south = _ground(grid, per_x, per_y, x + vx * time, y + vy * time)
                        early, late = (time, late) if z + (vz - G * time / 2) * time >= ground else (early, time)
                    time = early
                    ground, east, south = _ground(grid, per_x, per_y, x + vx * time, y + vy * time)
                    above = 0.0
                x, y, z, vz, height = x + vx * time, y + vy * time, ground + above, vz - G * time, above
                speed = math.sqrt(plan_speed * plan_speed + vz * vz)
                hop += plan_speed * time
            bucket = int(before[1] * per_bucket) * lines.columns + int(before[0] * per_bucket)
            if starts[bucket] != starts[bucket + 1]:
                _cross(lines, tally, path, bucket, before, (x, y, speed, height))
            if passes.size:
                row, column = int(y * per_y + 0.5), int(x * per_x + 0.5)
                if cell != row * passes.shape[1] + column:
                    cell = row * passes.shape[1] + column
                    passes[row, column] += 1
            if landed:
                state, first_draw = _bell(state)
                state, second_draw = _bell(state)
                state, turn = _bell(state)
                out = min(normal * (1 + RESTITUTION_SCATTER * rock.scatter * first_draw), 1.0)
                along = min(tangential * (1 + RESTITUTION_SCATTER * rock.scatter * second_draw), 1.0)
                vx, vy, vz = bounce((vx, vy, vz), east, south, out, along, TURN_SCATTER * rock.scatter * turn)
                speed = math.sqrt(vx * vx + vy * vy + vz * vz)
                if not struck and hop < ROLLS_BELOW_HOP and (speed < ROLLS_BELOW_SPEED or hop < 0.01):
                    rolling = True
                    vx, vy, vz = bounce((vx, vy, vz), east, south, 0.0, 1.0, 0.0)
                    speed = math.sqrt(vx * vx + vy * vy + vz * vz)
                    held_x, held_y, held_z = _unit(vx, vy, vz)
                else:
                    hop = 0.0
            if not path and step < len(trace):
                trace[step, 0], trace[step, 1], trace[step, 2], trace[step, 3] = x, y, z, speed
            if stopped:
                ending = RESTED
                break
        _end(surface, tally, path, ending, x, y, math.hypot(x - start_x, y - start_y))


@compiled
def flow(
    surface: Surface, sources: Releases, lines: Crossings, worst: float, seed: int, first: int, last: int, tally: Tally
) -> None:
    """Paths of debris, whose lengths in plan are triangular from 0 to `worst`."""
    grid, per_x, per_y = surface.z, 1 / surface.dx, 1 / surface.dy
    stride = _stride(surface)
    for path in range(first, last):
        state, x, y = _release(surface, sources, seed, path)
        state, draw = _bell(state)
        state, chance = _uniform(state)
        _, east, south = _ground(grid, per_x, per_y, x, y)
        (to_x, to_y), left = _downhill(east, south, chance), worst * (1 + draw / math.sqrt(6)) / 2
        start_x, start_y, cell, ending = x, y, -1, RESTED
        _start(lines, tally, path, x, y, left)
        while left > 0:
            run = min(stride, left)
            # It turns towards the fall line over some distance, and less as the ground flattens, so it crosses hollows.
            state, wander = _bell(state)
            towards = (to_y * east - to_x * south) / max(math.sqrt(east * east + south * south), DEBRIS_FLAT)
            turn = towards * run / DEBRIS_INERTIA_M + wander * DEBRIS_WANDER * math.sqrt(2 * run / DEBRIS_INERTIA_M)
            cosine, sine = math.cos(turn), math.sin(turn)
            to_x, to_y = to_x * cosine - to_y * sine, to_x * sine + to_y * cosine
            ground, east, south = _ground(grid, per_x, per_y, x + to_x * run, y + to_y * run)
            if math.isnan(ground):
                ending = LEFT_GRID
                break
            bucket = int(y / lines.size) * lines.columns + int(x / lines.size)
            if lines.starts[bucket] != lines.starts[bucket + 1]:
                _cross(lines, tally, path, bucket, (x, y, 0.0, left), (x + to_x * run, y + to_y * run, 0.0, left - run))
            x, y, left = x + to_x * run, y + to_y * run, left - run
            row, column = int(y * per_y + 0.5), int(x * per_x + 0.5)
            if tally.passes.size and cell != row * grid.shape[1] + column:
                cell = row * grid.shape[1] + column
                tally.passes[row, column] += 1
        _end(surface, tally, path, ending, x, y, math.hypot(x - start_x, y - start_y))


@compiled
def steepest_line(sources: np.ndarray, boxes: np.ndarray, block: int, points: np.ndarray, nearest: float) -> float:
    """The greatest fall for each metre in plan from any source to any point, or 0 if none is above one.

    `boxes` has the bounds and top of each `block` of sources, by which most can be passed over.
    """
    best = 0.0
    for x, y, z in points:
        for number in range(len(boxes)):
            west, north, east, south, top = boxes[number]
            gap = math.hypot(max(west - x, 0.0, x - east), max(north - y, 0.0, y - south))
            if top - z > best * max(gap, nearest):
                for from_x, from_y, from_z in sources[number * block : (number + 1) * block]:
                    if from_z - z > best * nearest:
                        best = max(best, (from_z - z) / max(math.sqrt((from_x - x) ** 2 + (from_y - y) ** 2), nearest))
    return best
