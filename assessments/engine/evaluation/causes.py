"""Passing a change in a trigger or a hazard on to whatever it starts."""

import copy
from itertools import accumulate

import numpy as np

from assessments.engine.document.schema import Document
from assessments.engine.inputs import Input
from assessments.engine.methods.hazard import Hazard, Trigger
from assessments.engine.working.probability import Values

STORMS = "storms."  # begins the address of a step in a lineage that is a storm on the terrain
Lineage = tuple[tuple[str, Values], ...]


def rained_on(document: Document) -> list[Hazard]:
    """The hazards of areas that storms on the terrain reach, if there are several."""
    found = [hazard for hazard in document.hazards if hazard.is_rained_on]
    return found if found[1:] else []


def _in_storms(document: Document, frequencies: float) -> dict[str, Lineage]:
    """A storm that reaches one area reaches every likelier one too, so each step is a storm severer than the last.

    A sample can put them out of order. So a step is as frequent as any hazard from it on, and its own is a share of it.
    """
    ranked = sorted(rained_on(document), key=lambda hazard: float(np.mean(hazard.annual_probability.value)))
    values = [hazard.annual_probability.value for hazard in ranked]
    found, above = dict[str, Lineage](), None
    steps: Lineage = ()
    for hazard, value, storm in reversed([*zip(ranked, values, accumulate(values, np.maximum), strict=True)]):
        steps = (*steps, (STORMS + hazard.key, storm * frequencies if above is None else _share(storm, above)))
        found[hazard.key], above = (*steps, (f"hazards.{hazard.key}", _share(value, storm))), storm
    return found


def _share(part: Values, whole: Values) -> Values:
    return part / np.maximum(whole, 1e-300)


def first_causes(document: Document) -> dict[str, str]:
    """By key, for the hazards that are calculated with others."""
    lineages = ((key, hazard.annual_probability.lineage) for key, hazard in as_caused(document).items())
    return {key: lineage[0][0] for key, lineage in lineages if lineage}


def unexplained_links(document: Document) -> list[tuple[Hazard, str, str]]:
    """Each hazard that is marked as linked, how, and to which; less those that one cause accounts for."""
    links = [
        (hazard, link, key)
        for hazard in document.hazards
        for link, keys in (("shares a trigger with", hazard.shares_trigger_with), ("can follow", hazard.follows))
        for key in keys
    ]
    firsts = first_causes(document) if links else {}
    return [each for each in links if firsts.get(each[0].key, "") != firsts.get(each[2])]


def as_caused(document: Document, frequencies: float = 1) -> dict[str, Hazard]:
    """The hazards by key. Each that has a cause, or is one, has its lineage, and its P(H) as the causes now stand.

    An input that has a cause holds its P(H) for that cause's stated probability. So whatever moves the input, such as
    a range or an option, moves only its chance. `frequencies` goes into the lineage alone.
    """
    hazards = {hazard.key: hazard for hazard in document.hazards}
    storms = _in_storms(document, frequencies)
    if not (started := [hazard for hazard in document.hazards if hazard.cause or hazard.key in storms]):
        return hazards
    parts: dict[str, Hazard | Trigger] = {f"triggers.{each.key}": each for each in document.triggers}
    parts |= {f"hazards.{key}": hazard for key, hazard in hazards.items()}
    found: dict[str, Input] = {}

    def of(address: str) -> Input:
        if address not in found:
            twin = found[address] = copy.copy(own := (part := parts[address]).annual_probability)
            twin.lineage = (isinstance(part, Hazard) and storms.get(part.key)) or ((address, own.value * frequencies),)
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
