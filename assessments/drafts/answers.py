"""A document as a list of questions and answers, for check-answers, the reviewer, the report and differences."""

from dataclasses import dataclass, field
from typing import Any

from assessments.engine import DocumentError, JsonObject
from assessments.engine.cells import best_in
from assessments.engine.derivations import DERIVATIONS
from assessments.engine.document.criteria import DEFAULT, published
from assessments.engine.document.outline import Node, Outline, join
from assessments.engine.document.schema import METHOD
from assessments.engine.document.terrain import TerrainRecord
from assessments.engine.document.validation import parse
from assessments.engine.inputs import DISTRIBUTION, Input, Quantity, Stated, default_of
from assessments.engine.questions import Choice, Number, Part, Question, Table, Text, Tick, children, questions
from assessments.engine.working.notation import one_in, plain

from .measures import measures_in

# Fields that point at other parts, and so have no question of their own in the engine.
_LINKS = {
    "shares_trigger_with": ("Shares a trigger with", "hazards"),
    "follows": ("Can follow", "hazards"),
    "worksheet_row": ("From the worksheet", "worksheet"),
    "combines": ("Combines", "options"),
    "recommended_option": ("Recommended option", "options"),
    "hazard": ("Shows", "hazards"),
}


@dataclass
class Answer:
    address: str
    label: str
    raw: Any
    text: str
    question: Question | None = None
    detail: str = ""  # how it was derived, and its range
    basis: str = ""
    assumed: bool = False  # not stated, so the default applies
    columns: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    changed_inputs: list[str] = field(default_factory=list)  # in words, one for each change of an option

    @property
    def symbol(self) -> str:
        return self.question.symbol if isinstance(self.question, Number) else ""

    @property
    def is_input(self) -> bool:
        return isinstance(self.question, Quantity)

    @property
    def is_long(self) -> bool:
        return isinstance(self.question, Text) and self.question.long

    @property
    def in_full(self) -> str:
        table = "; ".join(", ".join(row) for row in self.rows)
        return ". ".join(filter(None, (self.text, self.detail, table, self.basis and f"Basis: {self.basis}")))


@dataclass
class Group:
    """The answers of one part."""

    node: Node
    heading: str
    answers: list[Answer]

    @property
    def basis(self) -> str:
        """An override has no note of its own: its exposure's covers it."""
        covering = self.node.parent if self.node.field == "overrides" and self.node.parent else self.node
        return covering.data.get("basis", "")

    @property
    def given(self) -> list[Answer]:
        """Without what its heading and note already show."""
        return [answer for answer in self.answers if answer.address.rpartition(".")[2] not in ("name", "basis")]


def best_of(raw: Any) -> float | None:
    """The best estimate of an input as a document states it, if it has one."""
    if not isinstance(raw, dict):
        return raw
    try:
        return Input(parse(Stated, raw)).best
    except DocumentError:
        return None


def amount(number: float, question: Number, digits: int = 6) -> str:
    """0.005 a year (1 in 200)"""
    odds = one_in(number) if question.unit == "a year" and 0 < number < 0.5 else ""
    unit = {"people": "person", "years": "year"}.get(question.unit, question.unit) if number == 1 else question.unit
    return f"{plain(number, digits)} {unit}".strip() + (f" ({odds})" if odds else "")


def derivation_of(stated: JsonObject) -> str:
    if stated.get("hours_per_day") is not None:
        hours, days = plain(stated["hours_per_day"]), plain(stated["days_per_year"])
        return f"{hours} hour{'s' * (hours != '1')} a day, {days} day{'s' * (days != '1')} a year"
    if stated.get("visits_per_year") is not None:
        return f"{plain(stated['visits_per_year'])} visits a year, {plain(stated['passes_per_visit'])} passes each"
    if held := stated.get("triggered"):
        return f"It follows “{held.get('cause_name') or held['by']}”, with a chance of {plain(best_in(held['chance']))}"
    for form, part in DERIVATIONS.items():
        if evidence := stated.get(form):
            file = (evidence.get("inventory") or evidence).get("file") if isinstance(evidence, dict) else None
            return f"From {part.LABEL[0].lower() + part.LABEL[1:]}" + (f" ({file['name']})" if file else "")
    return ""


def range_of(stated: JsonObject) -> str:
    if stated.get("distribution") == "evidence":
        return "Range from the evidence itself (gamma)"
    if stated.get("low") is None:
        return ""
    return f"Range {_span(stated['low'], stated['high'], stated.get('distribution', 'triangular'))}"


def _span(low: float, high: float, distribution: str) -> str:
    shape = DISTRIBUTION.label_of(distribution).partition(" (")[0]
    return f"{plain(low)} to {plain(high)}, {shape if shape.isupper() else shape.lower()}"


def _ranges_within(stated: JsonObject) -> str:
    try:
        cells = parse(Stated, stated).ranged_cells() if stated.keys() & DERIVATIONS else []
    except DocumentError:
        return ""
    spans = [f"{name}: {plain(cell.best)} ({_span(*cell.range)})" for cell, _, name in cells if cell.range]
    return f"Ranges within it: {'; '.join(spans)}" if spans else ""


def _cell_text(raw: Any) -> str:
    if not isinstance(raw, dict):
        return raw if isinstance(raw, str) else plain(raw, 10)
    span = range_of(raw).removeprefix("Range ")
    return plain(raw["value"], 10) + (span and f" ({span})")


def column_heading(question: Question) -> str:
    return f"{question.label} ({question.unit})" if isinstance(question, Number) and question.unit else question.label


def text_of(question: Question, raw: Any) -> str:
    if isinstance(question, Number) and isinstance(raw, dict):
        return _cell_text(raw)
    if isinstance(question, Number):
        return amount(raw, question, 10)
    if isinstance(question, Choice):
        return question.label_of(raw)
    if isinstance(question, TerrainRecord):
        return question.in_words(raw)
    return ("Yes" if raw else "No") if isinstance(question, Tick) else str(raw)


def describe(question: Question, raw: Any) -> str:
    """Any answer on one line."""
    if isinstance(question, Quantity):
        return _input_answer("", question, raw).in_full
    if isinstance(raw, list):
        return "; ".join(
            ", ".join(map(_cell_text, each.values())) if isinstance(each, dict) else text_of(question, each)
            for each in raw
        )
    return text_of(question, raw)


def _digits(best: float, derived: bool) -> int:
    """All that were typed; but few of a value that was worked out, or typed as odds such as 1 in 300."""
    recurring = 0 < best < 1 and float(f"{best:.10g}") != best
    return 4 if recurring or (derived and best < 1000) else 10


def _input_answer(address: str, question: Quantity, raw: Any) -> Answer:
    stated, best = raw if isinstance(raw, dict) else {}, best_of(raw)
    derived = derivation_of(stated)
    text = "Not complete" if best is None else amount(best, question, _digits(best, bool(derived)))
    detail = ". ".join(filter(None, (derived, range_of(stated), _ranges_within(stated))))
    return Answer(address, question.label, raw, text, question, detail, stated.get("basis", ""))


def criteria_name(criteria: str | JsonObject) -> str:
    named = published().get(criteria, {"name": criteria, "version": 1}) if isinstance(criteria, str) else criteria
    return f"{named['name']}, version {named['version']}"


def _answer(outline: Outline, node: Node, name: str, question: Question, raw: Any) -> Answer:
    if isinstance(question, Quantity):
        return _input_answer(join(node.address, name), question, raw)
    answer = Answer(join(node.address, name), question.label, raw, "", question)
    if name == "changes":
        answer.columns = ["Measure", "Input", "Change"]
        answer.rows = [[each.name, each.in_full, each.effect] for each in measures_in(raw, outline)]
        answer.changed_inputs = [outline.describe(change["input"]) for change in raw]
    elif isinstance(question, Table):
        columns = questions(children(node.part)[name])
        answer.columns = [column_heading(column) for column in columns.values()]
        answer.rows = [[_cell_text(row.get(column, "")) for column in columns] for row in raw]
    else:
        answer.text = criteria_name(raw) if name == "criteria" else text_of(question, raw)
    return answer


def _answers(outline: Outline, node: Node) -> list[Answer]:
    found, declared = [], questions(node.part)
    for name in node.part.model_fields:
        raw = node.data.get(name, DEFAULT if name == "criteria" else None)
        question = METHOD if name == "method" else declared.get(name)
        if raw is None and isinstance(question, Quantity) and (assumed := default_of(node.part, name)) is not None:
            found.append(_answer(outline, node, name, question, assumed))
            found[-1].assumed = True
        elif raw in (None, "", [], {}):
            continue
        elif question:
            found.append(_answer(outline, node, name, question, raw))
        elif name in _LINKS and name != node.part.IDENTIFIER:  # an exposure's hazard is its name
            label, collection = _LINKS[name]
            linked = (outline.nodes.get(f"{collection}.{key}") for key in (raw if isinstance(raw, list) else [raw]))
            found.append(Answer(join(node.address, name), label, raw, ", ".join(outline.name(n) for n in linked if n)))
        elif name == "sha256" or name == "due":
            found.append(Answer(join(node.address, name), "Image" if name == "sha256" else "Due", raw, raw))
        elif name == "key" and node.field == "individual" and (elsewhere := _same_person(outline, node)):
            found.append(Answer(join(node.address, "same_as"), "The same person as", elsewhere, ", ".join(elsewhere)))
    return found


def _same_person(outline: Outline, node: Node) -> list[str]:
    others = (outline.nodes.get(f"elements.{element['key']}.individual") for element in outline.root.data["elements"])
    return [
        outline.name(other)
        for other in others
        if other and other is not node and other.data.get("key") == node.data["key"]
    ]


_HEADINGS = {
    "": "The assessment",
    "site": "Site",
    "job": "The job",
    "triggers": "Trigger: {}",
    "hazards": "Hazard: {}",
    "elements": "Element at risk: {}",
    "individual": "Individual most at risk: {}",
    "subgroups": "Subgroup: {}",
    "exposures": "Impact: {}",
    "overrides": "Different at this hazard: {}",
    "photographs": "Photograph",
    "worksheet": "Worksheet: {}",
    "options": "Option: {}",
    "appraisal": "Cost-benefit and recommendation",
    "uncertainty": "Sampling",
}


def groups(document: JsonObject | Outline, unlike: JsonObject | Outline | None = None) -> list[Group]:
    """Every part; or only those that differ from the same part of the document `unlike`."""
    outline, other = (each if isinstance(each, Outline) else Outline(each) for each in (document, unlike or {}))
    order = {"exposures": 1, "overrides": 1}  # people first, as the wizard asks
    starts, theirs = {address: index for index, address in enumerate(outline.nodes)}, other.nodes
    nodes = [
        node for address, node in outline.nodes.items() if address not in theirs or theirs[address].data != node.data
    ]
    nodes.sort(key=lambda node: (starts.get(".".join(node.address.split(".")[:2]), 0), order.get(node.field, 0)))
    return [Group(node, _HEADINGS[node.field].format(outline.name(node)), _answers(outline, node)) for node in nodes]


def flat_answers(part: type[Part], data: JsonObject) -> list[tuple[str, str]]:
    """The single values of a piece of evidence, as labels and text."""
    simple = (Number, Choice, Tick, Text)
    return [
        (question.label, text_of(question, data[name]))
        for name, question in questions(part).items()
        if isinstance(question, simple) and data.get(name) is not None
    ]
