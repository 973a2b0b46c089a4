"""A result as text for a terminal."""

from assessments.engine import JsonObject
from assessments.engine.document.criteria import VERDICT_LABELS
from assessments.engine.result import Result
from assessments.engine.working.notation import listed, plain, scientific

from .matters import Matter, matters
from .results import Findings
from .wording import percent


def summary(document: JsonObject, result: Result) -> str:
    found = Findings(document, result)
    individual, societal, criteria = found.individual, found.societal, result["criteria"]
    lines = [
        document["title"],
        f"Criteria: {criteria['name']}, version {criteria['version']}, {criteria['development']} development",
        "",
        f"Individual risk: {VERDICT_LABELS[individual['verdict']]}",
        f"  {individual['name']}: {individual['figure']} a year"
        + (f" ({individual['odds']})." if individual["odds"] else "."),
        f"  {individual['comparison']}",
        *_indented(found.depends_on("individual")),
        f"Societal risk: {VERDICT_LABELS[societal['verdict']] if societal else 'Not assessed'}",
    ]
    if societal:
        lines += [f"  N {n}: F {f}, limit {limit}, {verdict}" for n, f, limit, verdict in found.curve]
        lines.append(f"  {societal['comparison']}".replace("That is", "At its worst point, F is"))
    else:
        lines.append(f"  {found.not_assessed}")
    lines += _indented(found.depends_on("societal"))
    upper = " (upper estimate)" if result["pll"]["upper_estimate"] else ""
    lines += [
        f"Potential loss of life: {scientific(result['pll']['value'], 3)} a year{upper}",
        *filter(None, [found.burnt_year]),
    ]
    sections = {
        "Sections": [found.worst_section, *found.about_the_sections, *map(_subtotal, found.section_rows)]
        if found.sections
        else [],
        "Sizes": list(map(_subtotal, found.size_rows)),
        "Hazards": [
            *(_hazard(each, found.each_alone) for each in found.hazards),
            *filter(None, [found.worse_together]),
        ],
        "Uncertainty": _uncertainty(found) if result.get("uncertainty") else [],
        "What would change a verdict": [
            f"{each['title']}: {s}" for each in found.tipping_points for s in each["sentences"]
        ],
        "Options": [_option(option, result["appraisal"]["currency"]) for option in found.options]
        + [found.options_verdict][: len(found.options)],
        "Warnings": [_matter(matter) for matter in matters(found.warnings, result)],
    }
    for heading, entries in sections.items():
        lines += ["", heading, *(f"  {entry}" for entry in entries)] if entries else []
    return "\n".join(lines)


def _indented(sentence: str) -> list[str]:
    return [f"  {sentence}"] if sentence else []


def _subtotal(part: JsonObject) -> str:
    return (
        f"{part['name']}: {percent(part['individual_share'])} of individual risk, {percent(part['pll_share'])} of PLL"
    )


def _hazard(hazard: JsonObject, with_verdicts: bool) -> str:
    own = (f"{risk} {found['verdict']}" for risk, found in hazard["alone"].items() if found)
    return _subtotal(hazard) + (f"; on its own, {', '.join(own)}" if with_verdicts else "")


def _matter(matter: Matter) -> str:
    cases = (
        f"{listed([place['address'] for place in case.places] or ['the assessment'])}: {case.words}".strip()
        for case in matter.cases
    )
    return ("\n    " if len(matter.cases) > 1 else " ").join(filter(None, [*cases, matter.words]))


def _uncertainty(found: Findings) -> list[str]:
    sampled = found.result["uncertainty"]
    lines = [f"{sampled['samples']:,} samples, seed {sampled['seed']}", found.inputs_varied]
    for title, spread in found.spreads:
        lines.append("{}: mean {}, 5th percentile {}, median {}, 95th {}".format(title, *map(scientific, spread)))
    for title, chances in found.chances:
        lines.append(
            f"{title}: " + ", ".join(f"{percent(c)} {v}" for v, c in zip(VERDICT_LABELS, chances, strict=True))
        )
    return lines + [f"{each['title']} depends most on {each['rows'][0]['label']}" for each in found.tornadoes]


def _option(option: JsonObject, currency: str) -> str:
    societal = f", societal {option['societal']['verdict']}" if option["societal"] else ""
    cost = option["cost_per_life_saved"]
    useless = "raises the risk" if option["raises_risk"] else "saves no lives"
    worth = useless if cost is None else f"{currency} {plain(cost, 3)} per life saved"
    yearly = f"{currency} {plain(round(option['equivalent_annual_cost']))} a year"
    left = f"individual {option['figure']}, {option['individual']['verdict']}{societal}"
    notes = [f"{risk.capitalize()} risk: {words}" for risk, words in option["qualifications"].items() if words]
    notes += dict.fromkeys(warning["message"] for warning in option["warnings"])
    return "\n    ".join([f"{option['name']}: {left}; {yearly}, {worth}", *notes])
