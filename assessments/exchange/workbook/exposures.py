"""Which inputs enter the guideline's equations for one person or subgroup at one hazard."""

from typing import Any

from assessments.engine.methods import Element, Mobile, Static
from assessments.engine.methods.base import Person, candidates

from . import formulas
from .expressions import Formula
from .inputs import Inputs


def exposed(at: Inputs, start: Formula, exposure: Any, person: Any) -> Formula:
    """`start` × P(T:S) × f × V, at a static element."""
    v = exposure.vulnerability_of(person)
    return start * at[person.temporal_probability] * at[exposure.presence_factor] * at[v]


def traverse(at: Inputs, p_h: Formula, exposure: Any, person: Person) -> Formula:
    """The risk of one traverse of a mobile element."""
    speed, given = candidates("speed_kmh", person, exposure)[0], candidates("vulnerability", person, exposure)
    w, f, d = at[exposure.width_fraction], at[exposure.presence_factor], at[exposure.length_m]
    return formulas.traverse(p_h, w, f, d, at[speed], exposure.impact, at[given[0]] if given else None)


def source_of(element: Element, exposure: Any = None, person: Person | None = None) -> str:
    """Where a reviewer finds the equation."""
    if isinstance(element, Mobile) and person:
        if candidates("vulnerability", person, exposure):
            return "Equation 1"
        return "Equation 4 (burial)" if exposure.impact == "burial" else "Equation 2 or 3 (rockfall)"
    return "Equation 5" if isinstance(element, Static) else "Fixed value: see Working"
