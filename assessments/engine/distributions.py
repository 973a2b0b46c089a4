"""Drawing samples of a ranged input."""

import hashlib
import math

import numpy as np

from .cells import Cell
from .inputs import Input
from .working.probability import Values

Z_95 = 1.6448536269514722


def generator(seed: int, address: str) -> np.random.Generator:
    """A stream for each input, so that adding or reordering inputs leaves the others' samples as they were."""
    return np.random.default_rng([seed, int.from_bytes(hashlib.sha256(address.encode()).digest()[:8])])


def stream_of(value: Input | Cell, address: str) -> str:
    """Sampled apart, many rows that share one doubt would average it away."""
    return (isinstance(value, Input) and value.derivation and value.derivation.shared_doubt) or address


def draw(value: Input | Cell, random: np.random.Generator, size: int) -> Values:
    assert value.range
    low, high, distribution = value.range
    if (
        distribution == "evidence"
        and isinstance(value, Input)
        and value.derivation
        and (gamma := value.derivation.gamma())
    ):
        return np.minimum(random.gamma(*gamma, size), value.quantity.maximum)
    mode = min(max(value.best, low), high)
    if low >= high:
        return np.full(size, value.best)
    if distribution == "triangular":
        return random.triangular(low, mode, high, size)
    if distribution == "pert":
        share = (mode - low) / (high - low)
        return low + (high - low) * random.beta(1 + 4 * share, 5 - 4 * share, size)
    if distribution == "uniform":
        return random.uniform(low, high, size)
    if distribution == "log_uniform":
        return np.exp(random.uniform(math.log(low), math.log(high), size))
    centre, spread = _lognormal(low, high)
    samples = random.lognormal(centre, spread, size)
    # Truncated by drawing again. The range lies inside the valid values, so nine draws in ten are kept.
    while (outside := (samples < value.quantity.minimum) | (samples > value.quantity.maximum)).any():
        samples[outside] = random.lognormal(centre, spread, outside.sum())
    return samples


def _lognormal(low: float, high: float) -> tuple[float, float]:
    return (math.log(low) + math.log(high)) / 2, (math.log(high) - math.log(low)) / (2 * Z_95)


def runaway_mean(value: Input) -> float | None:
    """The mean of a lognormal range so wide that it lies past the 95th percentile."""
    low, high, distribution = value.range or (0, 0, "")
    if distribution != "lognormal" or low >= high:
        return None
    centre, spread = _lognormal(low, high)
    if spread < 2 * Z_95:
        return None
    from scipy.special import log_ndtr

    cut = (math.log(value.quantity.maximum) - centre) / spread
    mean = math.exp(centre + spread**2 / 2 + log_ndtr(cut - spread) - log_ndtr(cut))
    return mean if mean > high else None
