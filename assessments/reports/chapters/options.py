"""The mitigation options beside the risk as it is."""

from collections.abc import Callable, Iterator

from assessments.engine import JsonObject
from assessments.engine.working.notation import plain, scientific
from assessments.findings.results import Findings
from assessments.findings.wording import money
from assessments.reports.description import (
    Block,
    Cell,
    Column,
    Heading,
    Paragraph,
    Prose,
    Run,
    Table,
    Words,
    bold,
    detail,
    verdict,
)

from .drawing import chart


def blocks(findings: Findings) -> Iterator[Block]:
    if not findings.options:
        return
    appraisal, sets = findings.result["appraisal"], findings.option_sets
    yield Paragraph(bold(findings.options_verdict), "lead-in")
    values = (
        f"Money is in {appraisal['currency']}. The value of a statistical life is "
        f"{plain(appraisal['value_of_life'], 12)} "
        f"({findings.value_of_life_source}), the aversion factor {plain(appraisal['aversion_factor'])} and the "
        f"discount rate {plain(appraisal['discount_rate'] * 100)}%."
    )
    for index, (options, _) in enumerate(sets):
        columns = [Column("", 0.9), Column("As it is now"), *(Column(_heading(option)) for option in options)]
        caption = "The options compared" + ", continued" * bool(index)
        yield Table(caption, columns, _rows(findings, options), values * (index == len(sets) - 1))
    if findings.societal:
        yield chart(findings.options_chart, 310, "The F-N curve as it is, and as each option would leave it")
    if findings.recommended or appraisal["alarp_argument"]:
        yield Heading(f"Recommended: {findings.recommended['name']}" if findings.recommended else "ALARP argument", 3)
        if findings.shortfall:
            yield Paragraph(findings.shortfall, "warning")
        argued = appraisal["alarp_argument"]
        yield Prose(argued) if argued else Paragraph("No ALARP argument is recorded for it.")


def _heading(option: JsonObject) -> Words:
    tags = ("Cheapest tolerable" * option["cheapest"], "Recommended" * option["recommended"])
    return [option["name"], *map(detail, tags)]


def _judged(option: JsonObject, risk: str, figure: str) -> Words:
    notes = figure, option.get(f"{risk}_margin", ""), option["qualifications"][risk]
    return [verdict((option[risk] or {}).get("verdict")), *map(detail, notes)]


def _cost_per_life(option: JsonObject) -> Words:
    if option["raises_risk"]:
        return bold("Raises the risk")
    return "Saves no lives" if option["cost_per_life_saved"] is None else money(option["cost_per_life_saved"])


def _first_few(changes: list[str]) -> list[str]:
    return changes if len(changes) <= 4 else [*changes[:3], f"And {len(changes) - 3} more, in Appendix A"]


def _rows(findings: Findings, options: list[JsonObject]) -> list[list[Cell]]:
    def outlay(option: JsonObject) -> str:
        renewals = ", and renewals" * option.get("renews", False)
        return f"{money(option['capital_cost'])}, then {money(option['annual_cost'])} a year{renewals}"

    def societal(option: JsonObject) -> str:
        return "; ".join(filter(None, (option.get("governing"), option["details"]["societal"])))

    risks: dict[str, Callable[[JsonObject], Words]] = {
        "Individual risk": lambda o: _judged(o, "individual", o["details"]["individual"]),
        "Societal risk": lambda o: _judged(o, "societal", societal(o)),
        "PLL a year" + " (upper estimate)" * findings.result["pll"]["upper_estimate"]: lambda o: scientific(
            o["pll"]["value"], 3
        ),
    }
    costs: dict[str, Callable[[JsonObject], Words]] = {
        "Lives saved": lambda o: [plain(o["lives_saved"], 3), detail(o["saved_over"])],
        "Equivalent annual cost": lambda o: money(o.get("equivalent_annual_cost")),
        f"Cost over its life{findings.as_present_value}": lambda o: [money(o["whole_life_cost"]), detail(outlay(o))],
        f"Justifiable expenditure{findings.as_present_value}": lambda o: money(o["justifiable_expenditure"]),
        "Cost per life saved": _cost_per_life,
    }
    if findings.burnt_year:
        risks["After fire"] = lambda o: o["after_fire"] or "As in any year"
    if findings.counts_other_losses:
        costs[f"Other losses avoided{findings.as_present_value}"] = lambda o: (
            [money(o["other_losses_avoided"]["over_its_life"]), detail(o["other_losses"])] if o["other_losses"] else "–"
        )
        costs["Justifiable with those too"] = lambda o: money(
            o.get("justifiable_with_other_losses", o["justifiable_expenditure"])
        )
    costs["What changes"] = lambda o: [Run("\n".join(_first_few(o["what_changes"])), tone="detail")]
    if any(option["warnings"] for option in options):
        costs["Notes"] = lambda o: " ".join(dict.fromkeys(warning["message"] for warning in o["warnings"])) or "–"
    rows: list[list[Cell]] = [[label, *map(shown, (findings.as_it_is, *options))] for label, shown in risks.items()]
    return rows + [[label, "–", *map(shown, options)] for label, shown in costs.items()]
