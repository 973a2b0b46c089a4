"""Every input with its basis: a row for each where they are few, and for each hazard where they are many."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from assessments.drafts.answers import Answer, Group
from assessments.engine.questions import Number, Text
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
    detail,
    equation,
)

from .drawing import plain_table

FEW = 3  # parts of a kind, which are set out in full
MOST_COLUMNS = 7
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
    return [
        equation(answer.symbol) if answer.symbol else label_of(answer),
        f" ({unit})" if (unit := _unit(answer)) else "",
    ]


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


def blocks(findings: Findings) -> Iterator[Block]:
    kinds: dict[tuple[str, str], list[Group]] = defaultdict(list)
    for group in (each for each in findings.groups if each.node.address.startswith(("hazards.", "elements."))):
        element = group.node.address.split(".")[1] if group.node.field != "hazards" else ""
        kinds[element, group.node.field if group.node.field in ("hazards", "exposures", "overrides") else ""].append(
            group
        )
    in_full: list[Group] = []
    for (element, field), groups in kinds.items():
        if not field or len(groups) <= FEW:
            in_full += groups
            continue
        place = findings.result["elements"][element]["name"] if element else ""
        captions = {"hazards": "The frequency of each hazard", "exposures": f"The impact of each hazard at {place}"}
        yield from _by_row(captions.get(field, f"Values that differ for some people at {place}"), groups, findings)
    if in_full:
        is_all = len(in_full) == sum(map(len, kinds.values()))
        yield from _in_full("The inputs" if is_all else "The people at risk, and the other inputs", in_full)
    if options := [group for group in findings.groups if group.node.field == "options"]:
        yield from _in_full("The options' costs and measures", options)


def _in_full(caption: str, groups: Sequence[Group]) -> Iterator[Block]:
    rows: list[Sequence[Cell] | Band] = []
    tables = []
    for group in groups:
        rows.append(Band(group.heading))
        last = ""
        for answer in _given(group):
            basis = _basis(answer, group) or (group.basis.strip() if group.node.field == "options" and not last else "")
            shown: Cell = "As above." if basis == last and len(basis) > 30 else Prose(basis)
            last = basis or last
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
    yield Table(caption, [Column("Input", 1.15), Column("Value", 1), Column("Basis", 1.5)], rows)
    yield from tables


def _by_row(caption: str, groups: Sequence[Group], findings: Findings) -> Iterator[Block]:
    """What is the same in every row is said once. Each basis is given once, under a number."""
    cells = [{a.address.rpartition(".")[2]: a for a in _given(group) if not a.rows} for group in groups]
    fields = {field: answer for row in cells for field, answer in row.items()}
    values = {
        field: [(row[field].text, row[field].detail) if field in row else None for row in cells] for field in fields
    }
    alike = [fields[field] for field in fields if len(set(values[field])) == 1]
    varied = [field for field in fields if fields[field] not in alike]
    bases = [_bases(group) for group in groups]
    numbers = {text: number for number, text in enumerate(dict.fromkeys(t for row in bases for t in row), 1)}
    same_bases = all(row == bases[0] for row in bases)
    names = [_name(group, findings) for group in groups]
    common = [
        [_named(a), f": {a.text}", a.detail and f" ({a.detail})", " (the default)" * a.assumed, ". "] for a in alike
    ]
    yield Heading(caption, 3)
    if common:
        yield Paragraph([f"The same for all {len(groups)}. ", common], "lead-in")
    for start in range(0, len(varied), MOST_COLUMNS):
        shown, with_bases = varied[start : start + MOST_COLUMNS], not same_bases and not start
        columns = [
            Column("Hazard", 2.6),
            *(Column(heading_of(fields[f]), 2.4 if any(v and v[1] for v in values[f]) else 1) for f in shown),
        ]
        rows: list[list[Cell]] = [
            [name, *([bare(row[f]), detail(row[f].detail)] if f in row else "–" for f in shown)]
            for name, row in zip(names, cells, strict=True)
        ]
        for row, own in zip(rows, bases, strict=True) if with_bases else ():
            row.append(
                equation(
                    "; ".join(
                        f"{numbers[text]} ({', '.join(of)})" if len(own) > 1 else str(numbers[text])
                        for text, of in own.items()
                    )
                )
            )
        yield Table(caption + ", continued" * bool(start), columns + [Column("Basis", 1.2)] * with_bases, rows)
    if same_bases:
        for text, of in bases[0].items():
            yield from (Paragraph(equation(f"Basis of {', '.join(of)}, in every row:"), "lead-in"), Prose(text))
    else:
        yield Table(
            "The bases, by their numbers above",
            [Column("Basis"), Column("", 12)],
            [[str(n), Prose(t)] for t, n in numbers.items()],
        )
    for name, group in zip(names, groups, strict=True):
        yield from (plain_table(f"{name}: {a.label.lower()}", a.columns, a.rows) for a in group.given if a.rows)


def _bases(group: Group) -> dict[str, list[str]]:
    """Each with the inputs that it is for."""
    found: dict[str, list[str]] = defaultdict(list)
    for answer in _given(group):
        if not answer.assumed and (text := _basis(answer, group)):
            found[text].append(answer.symbol or answer.label.lower())
    if group.basis.strip() and group.basis.strip() not in found:
        found[group.basis.strip()].append("the row")
    return found


def _name(group: Group, findings: Findings) -> str:
    node = group.node
    return findings.result["hazards"][node.key]["name"] if node.field != "overrides" else findings.outline.name(node)
