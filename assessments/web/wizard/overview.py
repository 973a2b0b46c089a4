"""The Inputs page: each task with its values, and a table in place of the tasks for many hazards."""

from assessments.drafts.answers import amount, best_of
from assessments.engine import JsonObject
from assessments.engine.document.sections import sections_of
from assessments.engine.questions import Number, Text, questions
from assessments.engine.working.notation import plain
from assessments.findings.wording import counted
from assessments.web.grid.columns import Column
from assessments.web.grid.hazards import HazardTable

from . import pages
from .flow import Task, Wizard

MOST_ROWS = 600  # in all the tables. Past that, an element's rows are left to its grid
_WORST_FIRST = ("todo", "partly", "done")


def overview(wizard: Wizard) -> list[JsonObject]:
    data, room, sections = wizard.draft.data, MOST_ROWS, []
    for section in wizard.sections:
        shown, element, more = section["pages"], section.get("element"), {}
        if wizard.many_hazards and element is not None:
            rows = element["exposures"] if element else () if data["elements"] else data["hazards"]
            more = {"count": len(rows), "grid": wizard.grid_url(element.get("key", ""))}
            if rows and (room := room - len(rows)) >= 0:
                more["table"] = _table(wizard, element)
            shown = [page for page in shown if not isinstance(page, pages.ExposurePage | pages.HazardPage)]
            if not element:
                shown, more["summary"] = _reaching_nothing(wizard, section["pages"]), _in_words(wizard)
        sections.append(section | more | {"tasks": [(wizard.tasks[page.slug], _values(page)) for page in shown]})
    return sections


def _reaching_nothing(wizard: Wizard, hazards: list[pages.Page]) -> list[pages.Page]:
    elements = wizard.draft.data["elements"]
    reaching = {exposure["hazard"] for element in elements for exposure in element["exposures"]}
    return [page for page in hazards if elements and page.stored["key"] not in reaching]


def _in_words(wizard: Wizard) -> str:
    data = wizard.draft.data
    sections = len(set(sections_of(data).values()))
    words = counted(len(data["hazards"]), "hazard") + (f" in {counted(sections, 'section')}" if sections else "")
    return f"{words}. Their values are below, at the elements that they reach." if data["elements"] else f"{words}."


def _values(page: pages.Page) -> list[tuple[str, str]]:
    """The numbers on a page, each under its symbol."""
    if page.SLUG or not page.node:
        return []
    who = [("Who", page.stored["name"])] if page.node.field == "individual" and "name" in page.stored else []
    own = pages.own_fields(page.method) if page.node.field == "elements" and page.method.DETAILS else None
    return who + [
        (question.symbol or question.label, amount(best, question, 4))
        for name, question in questions(page.node.part).items()
        if isinstance(question, Number)
        and (own is None or (name in own) == isinstance(page, pages.DetailsPage))
        and (best := best_of(page.stored.get(name))) is not None
    ]


def _text(column: Column, part: JsonObject, cell: tuple[str, str]) -> str:
    best = best_of(part.get(column.field, column.default)) if isinstance(column.question, Number) else None
    return "".join(cell) if best is None else plain(best, 10 if column.field.startswith("chainage") else 4)


def _table(wizard: Wizard, element: JsonObject) -> JsonObject:
    """The grid's columns, less the long texts, and less those that say the same in every row."""
    table = HazardTable(wizard.draft.data, element)
    columns = [c for c in table.columns[1:] if not (isinstance(c.question, Text) and c.question.long)]
    shown = {key: table.shown(key, parts) for key, parts in table.stored.items()}
    texts = {
        column: [_text(column, parts[column.holder], shown[key][column.field]) for key, parts in table.stored.items()]
        for column in columns
    }
    varied = [column for column in columns if len(set(texts[column])) > 1 or (len(shown) < 3 and texts[column][0])]
    rows = []
    for index, (key, parts) in enumerate(table.stored.items()):
        tasks: list[Task] = [wizard.tasks[address] for address in table.addresses(key).values()]
        rows.append(
            {
                "name": parts["hazard"]["name"],
                "tasks": tasks,
                "cells": [(texts[column][index], column.more(parts[column.holder])) for column in varied],
                "worst": min(tasks, key=lambda task: _WORST_FIRST.index(task.state["style"])),
            }
        )
    alike = [(c, texts[c][0]) for c in columns if c not in varied and texts[c][0]]
    return {
        "columns": varied,
        "rows": rows,
        "alike": [(c.symbol or c.heading, f"{text} {c.unit}".strip()) for c, text in alike],
    }
