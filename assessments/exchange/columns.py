"""The columns of a table of hazards: their headings, their units, and the part that each describes."""

from dataclasses import replace

from assessments.engine.document.schema import DEVELOPMENT
from assessments.engine.inputs import DISTRIBUTION
from assessments.engine.methods.hazard import KIND, STRIKES
from assessments.engine.methods.mobile import IMPACT

from .headings import TEXT, Column, slug

_YEARLY = ("per_year", "year", "yr", "1_yr", "1_year", "a_year", "per_annum", "pa", "p_a", "annual")
_SHARE = ("%", "0_1", "0_to_1", "fraction")
_SPEED = ("km_h", "kmh", "kph", "km_hr")
_METRES = ("m", "metres", "meters")

_PLAIN = {
    "element": Column(("element_at_risk", "elements_at_risk", "element_name"), numeric=False),
    "method": TEXT,
    "development": TEXT,
    "hazard": Column(("hazard_name", "hazard_id", "scenario"), numeric=False),
    "kind": Column(("kind_of_hazard", "hazard_kind", "hazard_type"), numeric=False),
    "section": TEXT,
    "chainage_from_m": Column(("chainage_from", "chainage", "chainage_m", "start_chainage"), _METRES),
    "chainage_to_m": Column(("chainage_to", "end_chainage"), _METRES),
    "size_m": Column(("size", "rock_size", "diameter", "diameter_m"), _METRES),
    "strikes": TEXT,
    "description": TEXT,
    "impact": TEXT,
    "individual": TEXT,
    "individual_hours_per_day": Column(("individual_hours_a_day",), ("hours", "h")),
    "individual_days_per_year": Column(("individual_days_a_year",), ("days", "d")),
    "subgroup": Column(("subgroup_name", "party"), numeric=False),
    "hours_per_day": Column(("hours_a_day",), ("hours", "h")),
    "days_per_year": Column(("days_a_year",), ("days", "d")),
    "basis": TEXT,
    "notes": Column(("note", "comment", "comments", "remarks"), numeric=False),
    "risk": Column(
        ("r_lol", "r_di", "individual_risk", "risk_to_life", "annual_risk"), _YEARLY, label="your risk, to compare"
    ),
}
_INPUTS = {
    "exposed_population": Column(("population",), ("people", "e", "people_a_year", *_YEARLY)),
    "annual_probability": Column(
        ("p_h", "annual_probability_p_h", "annual_frequency", "annual_probability_of_failure", "return_period"),
        ("%", "p_h", *_YEARLY),
    ),
    "length_m": Column(("length",), _METRES),
    "width_fraction": Column((), (*_SHARE, "w")),
    "spatial_probability": Column(("p_s_h", "probability_of_spatial_impact", "spatial_impact"), _SHARE),
    "societal_spatial_probability": Column((), _SHARE),
    "presence_factor": Column(("reduction_factor",), (*_SHARE, "f")),
    "vulnerability": Column(("v_d_t",), (*_SHARE, "v")),
    "individual_traverses_per_year": Column(("individual_traverses",), _YEARLY),
    "individual_speed_kmh": Column(("individual_speed", "individual_speed_km_h"), _SPEED),
    # AGS 2007 means the individual by P(T:S). Where the table gives that person's time another way, it is the group's.
    "individual_temporal_probability": Column(
        ("p_t_s", "individual_p_t_s", "temporal_spatial_probability"), _SHARE, rivals=("individual_hours_per_day",)
    ),
    "individual_vulnerability": Column((), (*_SHARE, "v")),
    "people": Column((), ("people", "n")),
    "traverses_per_year": Column(("traverses",), _YEARLY),
    "speed_kmh": Column(("speed", "speed_km_h"), _SPEED),
    "temporal_probability": Column(("p_t_s", "population_p_t_s"), _SHARE, label="subgroup's temporal probability"),
    "subgroup_vulnerability": Column((), (*_SHARE, "v")),
    "people_struck": Column(("people_struck_together",), ("people", "k")),
}
# What an input can have beside its value, each in a column such as `annual_probability_low`.
ASPECTS = ("low", "high", "distribution", "basis")
_OF_INPUT = {f"{name}_{aspect}": (name, aspect) for name in _INPUTS for aspect in ASPECTS}
COLUMNS = _PLAIN | _INPUTS
COLUMNS |= {
    column: replace(
        _INPUTS[name],
        aliases=tuple(f"{alias}_{aspect}" for alias in _INPUTS[name].aliases),
        numeric=aspect in ("low", "high"),
        label="",
    )
    for column, (name, aspect) in _OF_INPUT.items()
}

HAZARD = (
    "kind",
    "annual_probability",
    "description",
    "section",
    "chainage_from_m",
    "chainage_to_m",
    "size_m",
    "strikes",
)
EXPOSURE = {
    "static": ("spatial_probability", "societal_spatial_probability", "presence_factor", "vulnerability"),
    "mobile": ("impact", "length_m", "width_fraction", "presence_factor", "vulnerability"),
}
PERSON = {
    "static": ("temporal_probability", "hours_per_day", "days_per_year"),
    "mobile": ("traverses_per_year", "speed_kmh"),
}
CHOICES = {
    "method": tuple(EXPOSURE),
    "development": tuple(DEVELOPMENT.options),
    "kind": tuple(KIND.options),
    "strikes": tuple(STRIKES.options),
    "impact": tuple(IMPACT.options),
    "distribution": tuple(name for name in DISTRIBUTION.options if name != "evidence"),
}
_SPELLINGS = {
    "rock_fall": "rockfall",
    "land_slide": "landslide",
    "debrisflow": "debris_flow",
    "log_normal": "lognormal",
}


def input_of(column: str) -> str:
    """`length_m` for `length_m_high`; any other column is its own."""
    return _OF_INPUT[column][0] if column in _OF_INPUT else column


def choices_for(column: str) -> tuple[str, ...]:
    return CHOICES.get(_OF_INPUT[column][1] if column in _OF_INPUT else column, ())


def chosen(text: str) -> str:
    """A word from a list, in which case and spaces do not matter."""
    return _SPELLINGS.get(slug(text), slug(text))


def columns_for(method: str) -> list[str]:
    """Without those that only the other method uses."""
    only = {
        name: {*EXPOSURE[name], *PERSON[name], *(f"individual_{column}" for column in PERSON[name])}
        for name in EXPOSURE
    }
    only["mobile"].add("people_struck")
    unused = set().union(*only.values()) - only[method]
    return [column for column in COLUMNS if input_of(column) not in unused]
