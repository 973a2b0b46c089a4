"""A table with a row for each hazard at an element, as an assessment document."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from assessments.drafts import edits, implied
from assessments.engine import DocumentError, JsonObject
from assessments.engine.document.validation import MOST, MOST_COMBINATIONS, validate
from assessments.engine.questions import quoted, suggestion

from .columns import COLUMNS, EXPOSURE, HAZARD, choices_for, chosen, columns_for
from .interpretation import Interpretation
from .sheets import sheet_titles
from .table_gaps import Gaps
from .table_people import People
from .table_risks import compared_risks
from .table_rows import Imported, Row, add_notes, basis_of, giving, same
from .tables import Table, read_table

_NEED_A_HAZARD = (*HAZARD, *EXPOSURE["static"], *EXPOSURE["mobile"], "people_struck")
_IMPLIED_BY = {"impact": ("kind",), "length_m": ("kind", "size_m")}  # so one bad cell is one problem


def read_hazard_table(
    content: bytes,
    title: str,
    development: str | None = None,
    *,
    one_person: bool | None = None,
    understood: Interpretation | None = None,
    known: Mapping[str, Any] | None = None,
) -> Imported:
    """`development` is used if the table does not say. If `one_person`, individuals without a name are the same one.

    What the table lacks is taken from the `known` draft that it is to go into, or else asked for.
    """
    table = _table_in(content, understood := understood or Interpretation())
    understood.insist()
    rows = [
        (number, {name: _value(table, number, name, cell) for name, cell in cells.items()})
        for number, cells in table.rows
    ]
    _keep_remarks(table, rows)
    gaps, of_the_cells = Gaps(table, rows, known), list(table.problems)
    while True:  # an answer can bring further needs, as a population of ten brings subgroups
        table.problems, table.lacking = list(of_the_cells), []
        imported = _built(table, rows, title, development)
        if not gaps.fill(is_undeveloped=not imported.document["development"]):
            break
    understood.insist()
    _identify(imported, one_person)
    imported.notes += [] if imported.problems else compared_risks(imported)
    return imported


def _keep_remarks(table: Table, rows: list[Row]) -> None:
    for heading, remarks in table.remarks.items():
        table.headings.setdefault("notes", "Notes")
        for (number, cells), remark in zip(rows, remarks, strict=True):
            if remark != "" and (text := table.text(number, heading, remark)):
                cells["notes"] = "\n".join(filter(None, (cells.get("notes"), f"{heading}: {text}")))


def _built(table: Table, rows: list[Row], title: str, development: str | None) -> Imported:
    imported = Imported(table, rows, edits.blank(title, ""))
    imported.document["development"] = imported.agreed(rows, "development", "the assessment") or development or ""
    imported.origins[""] = rows[0][0], ""
    hazards: dict[int, JsonObject] = {}  # by row
    for name, group in _within_limit(_hazards(imported), "hazards").items():
        hazards |= dict.fromkeys((number for number, _ in group), _add_hazard(imported, name, group))
    for name, group in _within_limit(_grouped(imported, rows, "element"), "elements").items():
        _add_element(imported, name, group, hazards)
    imported.hazards = hazards
    _check(imported)
    return imported


def _identify(imported: Imported, one_person: bool | None) -> None:
    if one_person and not imported.problems:
        for element in imported.unnamed[1:]:
            edits.identify_individual(imported.document, element, imported.unnamed[0]["individual"]["key"])
    elif one_person is None and len(imported.unnamed) > 1:
        imported.notes.append(
            "Each element is taken to have a different individual most at risk. If one person is exposed at several, "
            "add a column “individual” with the same name in each, so that their risks combine."
        )


def _table_in(content: bytes, understood: Interpretation) -> Table:
    if {"Summary", "Inputs", "Working"} <= sheet_titles(content):
        raise DocumentError(
            "This workbook does not hold its assessment: an earlier release exported it, or its hidden sheet is "
            "gone. Export the assessment again, and copy your edits into the new workbook."
        )
    return read_table(content, COLUMNS, MOST_COMBINATIONS, least=3, understood=understood)


def in_section(name: str, section: str) -> str:
    """The name of a hazard that other sections have too."""
    return name if not section or same(name).startswith(f"{same(section)}, ") else f"{section}, {name}"


def _value(table: Table, row: int, column: str, cell: Any) -> Any:
    if COLUMNS[column].numeric:
        return table.number(row, column, cell)
    text = table.text(row, column, cell)
    return chosen(text) if text and choices_for(column) else text


def _grouped(imported: Imported, rows: list[Row], column: str, why: str = "") -> dict[str, list[Row]]:
    """By name, as it is first spelt."""
    groups = defaultdict(list)
    for row in rows:
        if name := row[1].get(column):
            groups[same(name)].append(row)
        elif column not in row[1]:
            imported.table.complain(row[0], column, f"is required{why}")
    return {group[0][1][column]: group for group in groups.values()}


def _within_limit(groups: dict[str, list[Row]], parts: str) -> dict[str, list[Row]]:
    if len(groups) > MOST[parts]:
        raise DocumentError(f"The table has {len(groups):,} {parts}; the limit is {MOST[parts]}.")
    return groups


def _hazards(imported: Imported) -> dict[str, list[Row]]:
    """One name in several sections is a hazard in each."""
    found: dict[str, list[Row]] = defaultdict(list)
    divided = []
    for name, rows in _grouped(imported, giving(imported.rows, "hazard", *_NEED_A_HAZARD), "hazard").items():
        if len({same(cells["section"]) for _, cells in rows if cells.get("section")}) < 2:
            found[name] += rows
            continue
        why = f", since {quoted(name)} is in several sections"
        for section, some in _grouped(imported, rows, "section", why).items():
            found[in_section(name, section)] += some
            divided.append(in_section(name, section))
    if divided:
        imported.notes.append(f"A name used in several sections is a hazard in each, such as {quoted(divided[0])}.")
    return dict(sorted(found.items(), key=lambda item: item[1][0][0]))


def _add_hazard(imported: Imported, name: str, rows: list[Row]) -> JsonObject:
    hazard = edits.add(imported.document, "hazards", {"name": name})
    imported.origins[address := f"hazards.{hazard['key']}"] = rows[0][0], "hazard"
    hazard |= imported.gather(rows, HAZARD, f"the hazard {quoted(name)}", address)
    hazard |= basis_of(rows, "annual_probability") or basis_of(rows[:1], "hazard")
    add_notes(hazard, rows)
    return hazard


def _add_element(imported: Imported, name: str, rows: list[Row], hazards: dict[int, JsonObject]) -> None:
    number, about = rows[0][0], f"the element {quoted(name)}"
    if (method := imported.agreed(rows, "method", about)) not in EXPOSURE:
        said = f", not {quoted(method)}{suggestion(method, EXPOSURE)}" if method else ""
        imported.table.complain(number, "method", f"must be static or mobile{said}")
        return
    usable = set(columns_for(method))
    for row, cells in rows:
        for column in [column for column in cells if column not in usable]:
            imported.table.complain(row, column, f"does not apply to a {method} element: leave it blank")
    element = edits.add(imported.document, "elements", {"name": name, "method": method, "exposures": []})
    imported.origins[address := f"elements.{element['key']}"] = number, "element"
    element |= imported.gather(rows, ["exposed_population"], about, address) | basis_of(rows, "exposed_population")
    add_notes(element, [row for row in rows if row[0] not in hazards])
    keys = {number: hazards[number]["key"] for number, _ in rows if number in hazards}
    reaching = defaultdict(list)
    for each in rows:
        if each[0] in keys:
            reaching[keys[each[0]]].append(each)
    for some in reaching.values():
        _add_exposure(imported, element, hazards[some[0][0]], some)
    people = People(imported, element, rows, keys)
    people.add_individual()
    people.add_subgroups()


def _add_exposure(imported: Imported, element: JsonObject, hazard: JsonObject, rows: list[Row]) -> None:
    """It has several rows only if they are for different subgroups."""
    seen: dict[str, int] = {}
    for number, cells in rows:
        if (first := seen.setdefault(same(cells.get("subgroup") or ""), number)) != number:
            imported.table.complain(number, "hazard", f"repeats row {first}: each hazard needs a name of its own")
    rows = [row for row in rows if row[0] in seen.values()]
    imported.origins[address := f"elements.{element['key']}.exposures.{hazard['key']}"] = rows[0][0], ""
    about = f"{quoted(hazard['name'])} at {quoted(element['name'])}"
    exposure = {"hazard": hazard["key"], **imported.gather(rows, EXPOSURE[element["method"]], about, address)}
    if bases := dict.fromkeys(cells["basis"] for _, cells in rows if cells.get("basis")):
        exposure["basis"] = "\n\n".join(bases)
    # A length with only its range takes its value as a blank one would.
    spread = (
        exposure.pop("length_m") if isinstance(held := exposure.get("length_m"), dict) and "value" not in held else None
    )
    implied.fill(hazard, element, exposure)
    if spread:
        exposure["length_m"] = {"value": exposure.get("length_m")} | spread
    element["exposures"].append(exposure)


def _check(imported: Imported) -> None:
    """The engine's problems, moved from addresses to rows and columns."""
    table, document = imported.table, imported.document
    try:
        validate({name: value for name, value in document.items() if value != ""})
    except DocumentError as error:
        already = {problem.address for problem in table.problems}
        for problem in error.problems:  # those of hazards come first
            row, column = imported.cells.get(problem.address) or _blank_cell(imported, problem.address)
            if column not in COLUMNS:
                table.problems += [] if already else [problem]
            elif already.isdisjoint(table.place(row, each) for each in (column, *_IMPLIED_BY.get(column, ()))):
                already |= {table.place(row, column)} if column in _IMPLIED_BY["length_m"] else set()
                lacking = problem.address.endswith(".subgroups")
                table.complain(
                    row, column, "is required, since societal risk is assessed" if lacking else problem.message
                )


def _blank_cell(imported: Imported, address: str) -> tuple[int, str]:
    """Where an answer that the table does not give would go."""
    head = address
    while head not in imported.origins:
        head = head.rpartition(".")[0]
    (row, prefix), name = imported.origins[head], address.rpartition(".")[2]
    special = {"name": prefix.rstrip("_") or "subgroup", "subgroups": "people", "exposures": "hazard", "basis": "basis"}
    return row, special.get(name, prefix + name if prefix.endswith("_") else name)
