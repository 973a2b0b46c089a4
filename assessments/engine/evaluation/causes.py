"""Passing a change in a trigger or a hazard on to whatever it starts."""

import copy

import numpy as np

from assessments.engine.document.schema import Document
from assessments.engine.inputs import Input
from assessments.engine.methods.hazard import Hazard, Trigger


def as_caused(document: Document, frequencies: float = 1) -> dict[str, Hazard]:
    """The hazards by key. Each that has a cause, or is one, has its lineage, and its P(H) as the causes now stand.

    An input that has a cause holds its P(H) for that cause's stated probability. So whatever moves the input, such as
    a range or an option, moves only its chance. `frequencies` goes into the lineage alone.
    """
    hazards = {hazard.key: hazard for hazard in document.hazards}
    if not (started := [hazard for hazard in document.hazards if hazard.cause]):
        return hazards
    parts: dict[str, Hazard | Trigger] = {f"triggers.{each.key}": each for each in document.triggers}
    parts |= {f"hazards.{key}": hazard for key, hazard in hazards.items()}
    found: dict[str, Input] = {}

    def of(address: str) -> Input:
        if address not in found:
            twin = found[address] = copy.copy(own := (part := parts[address]).annual_probability)
            twin.lineage = ((address, own.value * frequencies),)
            if isinstance(part, Hazard) and (cause := part.cause):
                above, stated = of(cause.by), cause.cause_probability
                chance, best = (
                    np.minimum(p / stated, 1) if stated else cause.chance.best for p in (own.value, own.best)
                )
                chance = chance if np.ndim(chance) else float(chance)
                twin.value, twin.best = above.value * chance, float(above.best * best)
                twin.lineage = (*above.lineage, (address, chance))
                twin.derivation = own.derivation and cause.model_copy(update={"cause_probability": above.best})
        return found[address]

    for hazard in started:
        of(f"hazards.{hazard.key}")
    return {
        key: hazard.model_copy(update={"annual_probability": found[at]})
        if (at := f"hazards.{key}") in found
        else hazard
        for key, hazard in hazards.items()
    }
