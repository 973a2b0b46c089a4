"""The guideline's equations in 60-digit decimals, written from the guideline and sharing no code with the engine."""

from collections import defaultdict
from decimal import Decimal, getcontext
from math import prod

getcontext().prec = 60
NEARLY = 1 - Decimal("1e-9")


def number(value):
    if isinstance(value, dict):
        return number(value["hours_per_day"]) * number(value["days_per_year"]) / 8760
    return Decimal(repr(value))


def either(chances):
    return 1 - prod((1 - p for p in chances), start=Decimal(1))


def at_least_one(p, trials):
    return 1 - (1 - p) ** trials


def pick(name, person, exposure):
    for holder in (exposure.get("overrides", {}).get(person["key"], {}), person, exposure):
        if name in holder:
            return number(holder[name])
    return None


def static(p_h, element, exposure):
    def exposed(person):
        return (
            number(person["temporal_probability"])
            * number(exposure.get("presence_factor", 1))
            * pick("vulnerability", person, exposure)
        )

    def yearly(p):
        return at_least_one(p, p_h) if p_h > 1 else p_h * p

    spatial = number(exposure.get("societal_spatial_probability", exposure["spatial_probability"]))
    f = yearly(spatial)
    deaths = [number(group["people"]) * exposed(group) * p_h * spatial / f for group in element.get("subgroups", ())]
    deaths = deaths if element.get("pairs") == "per_subgroup" or not deaths else [sum(deaths)]
    return yearly(number(exposure["spatial_probability"]) * exposed(element["individual"])), [(f, n) for n in deaths]


def mobile(p_h, element, exposure):
    def traverse(person):
        d, v = number(exposure["length_m"]), pick("vulnerability", person, exposure)
        if v is not None:
            k = v * Decimal("1.1e-7")
        elif exposure["impact"] == "burial":
            k = Decimal("1.1e-7")
        else:
            k = d * Decimal("1.6e-7") if d < Decimal("0.5") else Decimal("8e-8")
        w, f = (number(exposure.get(name, 1)) for name in ("width_fraction", "presence_factor"))
        return p_h * w * f * d * k / pick("speed_kmh", person, exposure)

    def pair(group):
        party = number(group["people"])
        struck = min(pick("people", group, exposure), party)
        return at_least_one(traverse(group), number(group["traverses_per_year"]) * party / struck), struck

    pairs = [pair(group) for group in element.get("subgroups", ())]
    return min(traverse(element["individual"]) * number(element["individual"]["traverses_per_year"]), 1), pairs


def assess(document):
    """The highest person's risk, the PLL, and the independent events, each with its F of N or more."""
    hazards = {hazard["key"]: hazard for hazard in document["hazards"]}
    risks, together, events, pll = defaultdict(list), defaultdict(list), [], 0
    for element in document["elements"]:
        for exposure in element["exposures"]:
            hazard, method = hazards[exposure["hazard"]], {"static": static, "mobile": mobile}[element["method"]]
            risk, pairs = method(number(hazard["annual_probability"]), element, exposure)
            risks[element["individual"]["key"]].append(risk)
            pll += sum(f * n for f, n in pairs)
            if pairs and method is static and hazard.get("strikes") == "together":
                together[hazard["key"]].append((pairs[0][0], sum(n for _, n in pairs)))
            else:
                events += [[pair] for pair in pairs]
    for places in together.values():
        events.append([(f, sum(n for chance, n in places if chance >= f * NEARLY)) for f, _ in places])
    return max(map(either, risks.values())), pll, events


def exceedance(events, deaths):
    return either(max((f for f, n in event if n >= number(deaths) * NEARLY), default=0) for event in events)
