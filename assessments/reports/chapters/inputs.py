"""Every input with its basis: a row for each where they are few, and for each hazard where they are many."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from assessments.drafts.answers import Answer, Group
from assessments.engine.questions import Number, Text
from assessments.engine.working.notation import listed
from assessments.findings.results import Findings
from assessments.reports.description import (
    Band,
    Block,
    Cell,
    Column,
    Heading,
    Paragraph,
    Prose,
    Table,
    Words,
    bold,
    detail,
    equation,
)

from .tables import by_hazard, plain_table

FEW = 3  # parts of a kind, which are set out in full
NO_BASIS = "None is given."
# In place of the form's questions.
_LABELS = {
    "impact": "Harm",
    "kind": "Kind",
    "method": "Method",
    "strikes": "Strikes its places together",
    "counting": "Rocks counted",
}


def label_of(answer: Answer) -> str:
    field = answer.address.rpartition(".")[2]
    return _LABELS.get(field) or (field.replace("_", " ").capitalize() if answer.label.endswith("?") else answer.label)


def _named(answer: Answer) -> Words:
    return [label_of(answer), equation(f", {answer.symbol}") if answer.symbol else ""]


def _unit(answer: Answer) -> str:
    return answer.question.unit if isinstance(answer.question, Number) else ""


def bare(answer: Answer) -> str:
    """For a column that has the unit in its heading."""
    number, _, rest = answer.text.partition(" ")
    return (
        answer.text
        if not _unit(answer)
        else f"{number} {' '.join(rest.split()[:2])}"
        if rest.startswith("×")
        else number
    )


def heading_of(answer: Answer) -> Words:
    return [equation(answer.symbol) if answer.symbol else label_of(answer), detail(_unit(answer))]


def _given(group: Group) -> list[Answer]:
    """Less what the chapter on the site has said."""
    said = (
        ("description", "kind", "section", "chainage_from_m", "chainage_to_m", "size_m")
        if group.node.field == "hazards"
        else ()
    )
    return [answer for answer in group.given if answer.address.rpartition(".")[2] not in said]


def _basis(answer: Answer, group: Group) -> str:
    if not (answer.is_input or answer.rows):
        return ""
    return answer.basis.strip() or ("The default." if answer.assumed else group.basis.strip() or NO_BASIS)


def blocks(findings: Findings, printed: Sequence[Group]) -> Iterator[Block]:
    groups = [each for each in printed if each.node.address.startswith(("triggers.", "hazards.", "elements."))]
    hazards = {group.node.key: group for group in groups if group.node.field == "hazards"}
    kinds: dict[tuple[str, str], list[Group]] = defaultdict(list)
    for group in (each for each in groups if each.node.field in ("exposures", "overrides")):
        kinds[group.node.address.split(".")[1], group.node.field].append(group)
    tabulated: set[str] = set()
    for (element, field), found in ((kind, found) for kind, found in kinds.items() if len(found) > FEW):
        place = findings.result["elements"][element]["name"]
        rows = [[hazards[each.node.key], each] if field == "exposures" else [each] for each in found]
        caption = (
            f"The hazards at {place}" if field == "exposures" else f"Values that differ for some people at {place}"
        )
        yield from _by_row(caption, rows, findings)
        tabulated |= {group.node.address for row in rows for group in row}
    if len(others := [[group] for group in hazards.values() if group.node.address not in tabulated]) > FEW:
        yield from _by_row("The other hazards" if tabulated else "The hazards", others, findings)
        tabulated |= {group.node.address for (group,) in others}
    in_full = [group for group in groups if group.node.address not in tabulated]
    if in_full:
        yield from _in_full("The people at risk, and the other inputs" if tabulated else "The inputs", in_full)


def of_options_and_imports(findings: Findings) -> Iterator[Block]:
    if options := [group for group in findings.groups if group.node.field == "options"]:
        yield from _in_full("The options' costs and measures", options, "Basis, or what is changed")
    if notes := findings.document.get("import_notes"):
        yield from (Heading("Tables imported", 3), Prose(notes))


def _in_full(caption: str, groups: Sequence[Group], third: str = "Basis") -> Iterator[Block]:
    rows: list[Sequence[Cell] | Band] = []
    tables = []
    for group in groups:
        rows.append(Band(group.heading))
        last = ""
        for answer in _given(group):
            basis = _basis(answer, group) or (group.basis.strip() if group.node.field == "options" and not last else "")
            shown: Cell = "As above." if basis == last and len(basis) > 30 else Prose(basis)
            last = basis or last
            if answer.rows and group.node.field == "options":
                rows += [[name or "Change", effect, scope] for name, scope, effect in answer.rows]
                continue
            if answer.rows:
                tables.append(plain_table(f"{group.heading}: {answer.label.lower()}", answer.columns, answer.rows))
            value: Cell = "In the table below" if answer.rows else [answer.text, detail(answer.detail)]
            is_long = isinstance(answer.question, Text) and answer.question.long
            rows.append([_named(answer), "" if is_long else value, Prose(answer.text) if is_long else shown])
        if (
            group.basis.strip()
            and not any(_basis(each, group) == group.basis.strip() for each in _given(group))
            and last != group.basis.strip()
        ):
            rows.append(["Note", "", Prose(group.basis)])
    yield Table(caption, [Column("Input", 1.15), Column("Value", 1), Column(third, 1.5)], rows)
    yield from tables


def _by_row(caption: str, parts: Sequence[Sequence[Group]], findings: Findings) -> Iterator[Block]:
    """What is the same in every row is said once. So is each basis, under a number if the rows' differ."""
    cells = [{a.address.rpartition(".")[2]: a for group in row for a in _given(group) if not a.rows} for row in parts]
    fields = {field: answer for row in cells for field, answer in row.items()}
    values = {f: {(row[f].text, row[f].detail) if f in row else ("", "") for row in cells} for f in fields}
    names, bases = [_name(row[-1], findings) for row in parts], [_bases(row) for row in parts]
    numbers = {text: str(n) for n, text in enumerate(dict.fromkeys(text for row in bases for text in row), 1)}
    columns: list[tuple[Column, list[Cell]]] = [
        (
            Column(heading_of(fields[f]), 2.4 if any(detail for _, detail in values[f]) else 1.1),
            [[bare(row[f]), detail(row[f].detail)] if f in row else "–" for row in cells],
        )
        for f in fields
        if len(values[f]) > 1
    ]
    if differing := any(row != bases[0] for row in bases):
        cited = ([numbers[t] + f" ({', '.join(of)})" * (len(row) > 1) for t, of in row.items()] for row in bases)
        columns.append((Column("Basis", 1.3), [equation("; ".join(row)) for row in cited]))
    alike = [
        [_named(a), f": {a.text}", a.detail and f" ({a.detail})", " (the default)" * a.assumed, ". "]
        for f, a in fields.items()
        if len(values[f]) == 1
    ]
    key = [[_named(a), "; "] for f, a in fields.items() if len(values[f]) > 1 and a.symbol]
    explained = ["Symbols: ", key[:-1], key[-1][0], ".\n" if alike else "."] if key else ""
    yield from by_hazard(caption, names, columns, [explained, "In every row: " * bool(alike), alike])
    if differing:
        rows: list[list[Cell]] = [[number, Prose(text)] for text, number in numbers.items()]
        yield Table("The bases, by their numbers above", [Column("No."), Column("Basis", 14)], rows)
    for text, of in () if differing else bases[0].items():
        yield from (Paragraph(bold(equation(f"Basis of {listed(of, 20)}, in every row")), "lead-in"), Prose(text))
    for name, row in zip(names, parts, strict=True):
        tables = (answer for group in row for answer in group.given if answer.rows)
        yield from (plain_table(f"{name}: {each.label.lower()}", each.columns, each.rows) for each in tables)


def _bases(row: Sequence[Group]) -> dict[str, list[str]]:
    """Each with the inputs that it is for."""
    found: dict[str, list[str]] = defaultdict(list)
    for group in row:
        for answer in _given(group):
            if not answer.assumed and (text := _basis(answer, group)):
                found[text].append(answer.symbol or answer.label.lower())
        if group.basis.strip() and group.basis.strip() not in found:
            found[group.basis.strip()].append("the rest")
    return found


def _name(group: Group, findings: Findings) -> str:
    node = group.node
    return findings.result["hazards"][node.key]["name"] if node.field != "overrides" else findings.outline.name(node)
