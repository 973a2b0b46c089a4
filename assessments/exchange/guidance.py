"""How to fill in a table of hazards: the Guidance sheet of a template. An input's words are the wizard's own."""

from assessments.engine.document.schema import DEVELOPMENT
from assessments.engine.methods import hazard, mobile, static
from assessments.engine.methods.base import EXPOSED_POPULATION, INDIVIDUAL_TRAVERSES, PRESENCE_FACTOR
from assessments.engine.questions import BASIS, Choice, Number, Question

from .columns import choices_for

RULES = (
    ("Rows", "Give one row for each hazard at an element. Replace the example, and delete any column you do not need."),
    ("Say it once", "Rows about one element, hazard or subgroup must agree. A blank cell agrees with anything."),
    (
        "Subgroups",
        "Give each a row of its own, with its element and no hazard. Each is exposed to all the element's hazards. "
        "For a value that differs at one hazard, add a row that names both the hazard and the subgroup.",
    ),
    ("Numbers", "Type 0.005, 5e-3 or 1 in 200. Do not type 1/200, which a spreadsheet may turn into a date."),
    (
        "Ranges",
        "Add two columns named after the input, such as annual_probability_low and annual_probability_high. "
        "Columns ending in _distribution and _basis give its distribution (otherwise triangular) and its own basis.",
    ),
)
_AT_A_HAZARD = "On a hazard's row it is for that hazard; on a row with no hazard, for them all."
_MEANINGS: dict[str, str | Question] = {
    "element": "The name of the track or place where people are exposed.",
    "method": "mobile if people pass through, static if they stay in one place.",
    "development": DEVELOPMENT,
    "exposed_population": EXPOSED_POPULATION,
    "section": hazard.SECTION.help,
    "chainage_from_m": "Where the section starts, in metres along the site.",
    "chainage_to_m": "Where it ends.",
    "hazard": "Its name. One name at several elements is one hazard; in several sections, it is a hazard in each.",
    "kind": hazard.KIND,
    "size_m": hazard.SIZE,
    "annual_probability": hazard.ANNUAL_PROBABILITY,
    "annual_probability_low": "The low end of its range, if it has one.",
    "annual_probability_high": "The high end.",
    "strikes": hazard.STRIKES,
    "description": hazard.DESCRIPTION.help,
    "impact": "How people would be harmed. Leave it blank for a rockfall. With general, give the vulnerability.",
    "length_m": "The length of track impacted in one event, d (m). Leave it blank for a rockfall that has a size.",
    "width_fraction": mobile.WIDTH_FRACTION,
    "spatial_probability": static.SPATIAL_PROBABILITY,
    "societal_spatial_probability": static.SOCIETAL_SPATIAL_PROBABILITY,
    "presence_factor": PRESENCE_FACTOR,
    "vulnerability": "The chance that a person who is impacted dies, V. On a track, optional for a rock or burial.",
    "individual": "Who is most at risk. The same name at several elements is one person, whose risks combine.",
    "individual_traverses_per_year": INDIVIDUAL_TRAVERSES,
    "individual_speed_kmh": "The individual's speed (km/h). It may differ from hazard to hazard.",
    "individual_hours_per_day": "The hours that the individual spends here on a day that they come.",
    "individual_days_per_year": "The days a year that they come.",
    "individual_temporal_probability": "The share of the year that they are here, P(T:S), in place of hours and days.",
    "individual_vulnerability": f"Only if the individual's differs from other people's. {_AT_A_HAZARD}",
    "subgroup": "Such as walkers, families or guests. It can be blank if the element has only one.",
    "people": "How many are together: in one party or vehicle on a track, or present at a place.",
    "traverses_per_year": mobile.UNIT_TRAVERSES,
    "speed_kmh": "The subgroup's average speed (km/h). It may differ from hazard to hazard.",
    "hours_per_day": "The hours that the subgroup is here on a day that it comes.",
    "days_per_year": "The days a year that it comes.",
    "temporal_probability": "The share of the year that it is here, P(T:S), in place of hours and days.",
    "subgroup_vulnerability": f"Only if the subgroup's differs from other people's. {_AT_A_HAZARD}",
    "people_struck": "How many of a party this hazard strikes; blank means all. For every subgroup, unless named.",
    "basis": f"{BASIS.help} It covers everything in its row.",
    "notes": "Added to the description of the row's hazard, or of its element if it has none.",
    "risk": "Your own risk to the individual for this row, R(LoL). It is only compared with ours.",
}
EXPLAINED = tuple(_MEANINGS)


def question_of(column: str) -> Question | None:
    return found if isinstance(found := _MEANINGS.get(column), Question) else None


def meaning(column: str) -> str:
    if not isinstance(said := _MEANINGS[column], str):
        symbol = f", {said.symbol}" if isinstance(said, Number) and said.symbol else ""
        unit = f" ({said.unit})" if isinstance(said, Number) and said.unit else ""
        stop = "" if isinstance(said, Choice) and said.label.endswith("?") else "."
        said = f"{said.label}{symbol}{unit}{stop} {said.help}".strip()
    listed = choices_for(column) if column != "method" else ()
    return f"{said} One of: {', '.join(listed)}." if listed else said
