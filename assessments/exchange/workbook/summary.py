"""The Summary and Working sheets: the workbook's results, and what riskportal found for the exported inputs."""

from collections.abc import Iterator, Sequence

from assessments.engine import JsonObject
from assessments.engine.document.criteria import VERDICT_LABELS
from assessments.engine.document.outline import Outline
from assessments.engine.evaluation.readings import Readings
from assessments.engine.result import Result
from assessments.engine.version import VERSION
from assessments.engine.working.notation import digits_needed, listed

from .checks import NOT_ASSESSED, WITHHELD, Checks, open_topics
from .expressions import IF, Formula, joined
from .inputs import OK
from .tabs import ALERT, Column, Tab, figures

_AS_EXPORTED = "As exported."
_LONGEST_EQUATION = 2000


def summary(source: JsonObject, result: Result, headlines: Sequence[Formula], checks: Checks) -> Tab:
    tab = Tab(
        "Summary",
        Column("Result", 30),
        figures("Calculated here", 62),
        figures("From riskportal, for the exported inputs", 22),
        Column("What riskportal's verdict depends on, for the exported inputs", 50),
    )
    individual, societal = result["individual"], result["societal"]
    stored: tuple[tuple[str, float | str, str], ...] = (
        ("Individual risk a year", individual["risk"], ""),
        ("Individual verdict", VERDICT_LABELS[individual["verdict"]], "individual"),
        ("Societal verdict", VERDICT_LABELS[societal["verdict"]] if societal else NOT_ASSESSED, "societal"),
        ("Potential loss of life a year", result["pll"]["value"], ""),
    )
    for here, (label, there, risk) in zip(headlines, stored, strict=True):
        messages = [each["message"] for each in result.get("depends_on", []) if each["risk"] == risk]
        row = tab.add(label, here, there, "\n".join(messages))
        row.styles = {"A": {"bold": True}, "B": {"bold": True}}
        row.lines = 2
    limits = [result["criteria"]["limits"][f"individual_{name}"] for name in ("acceptable", "tolerable")]
    digits = {"num_format": f"0.{'0' * (digits_needed(individual['risk'], limits, 4) - 1)}E+00"}
    tab.rows[0].styles |= {"B": {"bold": True} | digits, "C": digits}
    tab.add()
    tab.add("Assessment", source["title"])
    tab.add("Criteria", "{name}, version {version}, {development} development".format(**result["criteria"]))
    tab.add("Engine version", result["engine_version"])
    changed = " changed. Columns C and D here, and the Working sheet, no longer apply."
    values = IF(checks.edits > 0, joined(checks.edits, changed), _AS_EXPORTED)
    state = tab.add("Inputs", IF(checks.hazards.equals(OK), values, f"The hazards have{changed}"))
    state.lines = 2
    tab.highlights += [
        ("B2:B5", f'=LEFT(B2,{len(WITHHELD)})="{WITHHELD}"', ALERT),
        ("C2:D5", f'=$B${state.number}<>"{_AS_EXPORTED}"', {"font_color": "#808080", "font_strikeout": True}),
    ]
    return tab


def notes(source: JsonObject, result: Result, readings: Readings, any_live: bool) -> Iterator[tuple[str, str]]:
    how = "Change a shaded cell on Inputs and the results recalculate." if any_live else "No input is live."
    yield "Note", f"{how} All sheets but Hazards are protected, without a password."
    yield (
        "Importing your edits",
        "On Inputs, change any value, basis or range but the criteria's. If it is locked, unprotect the sheet. "
        "On Hazards, change any cell, delete a row, or copy one and give it a new name. Then import this file into "
        "riskportal, which shows what changed before it saves. It takes files of up to 5 MB.",
    )
    yield (
        "Before you share it",
        "A hidden sheet holds the whole assessment, with its evidence, options and conclusions.",
    )
    yield (
        "Best estimates only",
        "Ranges and options are not recalculated, and an import refuses a value outside its range.",
    )
    if fixed := [element.name for element in readings.document.elements if element.REFERENCE]:
        yield (
            "Fixed values",
            f"Only the guideline's methods have formulas, so riskportal's results stand for {listed(fixed)}.",
        )
    if result["pll"]["upper_estimate"]:
        yield "Loss of life", "An upper estimate: without subgroups, everyone is taken as the individual most at risk."
    if result["engine_version"] != VERSION:
        yield (
            "Earlier engine",
            f"Column C and the Working sheet are as engine {result['engine_version']} stored them. "
            f"Column B and any fixed values follow engine {VERSION}, so they may differ.",
        )
    outline = Outline(source)
    for topic in open_topics(readings):
        addresses = [address for address, question in readings.open.items() if question.field in topic.fields]
        where = listed(list(dict.fromkeys(outline.name(outline.holder(address)[0]) for address in addresses)))
        taken = "was" if readings.cautious.intersection(addresses) else "was not"
        yield (
            "Open question",
            f"The assessment does not say {topic.question} ({where}). riskportal takes the cautious answer if it "
            f"gives a worse verdict, and it {taken} taken here. An edit could change that, so after one the workbook "
            f"withholds {topic.withholds}. Answer it in riskportal, then export again.",
        )


def working(result: Result) -> Tab:
    tab = Tab(
        "Working",
        Column("Section", 36),
        Column("Figure", 48),
        Column("Symbol", 12),
        Column("Equation", 56),
        figures("Value from riskportal, for the exported inputs", 24),
        Column("Later lines call it", 14),
    )
    for section in result["working"]:
        for figure in section["figures"]:
            equation = figure["formula"]
            equation = equation if len(equation) <= _LONGEST_EQUATION else f"{equation[:_LONGEST_EQUATION]}…"
            tab.add(
                section["heading"],
                figure["label"],
                figure["symbol"],
                equation,
                figure["value"],
                figure.get("numbered", ""),
            )
    return tab
