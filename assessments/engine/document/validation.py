"""From JSON to a checked document, or to every problem with its address."""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from assessments.engine.inputs import Input, Quantity, Stated
from assessments.engine.problems import DocumentError, FieldError, Problem
from assessments.engine.questions import Part, children, questions, quoted, suggestion
from assessments.engine.result import JsonObject

from . import causes
from .json_files import TOO_DEEP, too_deep
from .outline import Node, Outline, identifier, join, part_for
from .schema import FORMAT, METHOD, Document

P = TypeVar("P", bound=Part)

MOST = {
    "triggers": 50,
    "hazards": 500,
    "elements": 200,
    "subgroups": 50,
    "options": 50,
    "photographs": 60,
    "worksheet": 500,
}
MOST_COMBINATIONS = 20_000
MOST_PROBLEMS = 5_000
TREE_DEPTH, TREE_BRANCHES = 12, 2_000

_WORDING = {
    "missing": "is required",
    "finite_number": "must be a finite number",
    "float_type": "must be a number, not {input}",
    "int_type": "must be a whole number, not {input}",
    "string_type": "must be text, not {input}",
    "string_unicode": "contains a character that is not valid Unicode",
    "bool_type": "must be true or false, not {input}",
    "list_type": "must be a list",
    "dict_type": "must be an object",
    "model_type": "must be an object",
    "too_short": "needs at least one entry",
    "too_long": "has more than the limit of {max_length} entries",
    "literal_error": f"must be “{FORMAT}”, not {{input}}",
}
_KINDS = {type(None): "null", dict: "an object", list: "a list"}
_PATTERNS = {
    "^(t": "must be triggers.KEY or hazards.KEY, not {input}",
    "^[A": "must be 1 to 80 letters, digits, hyphens or underscores, not {input}",
    "^[0-9]": "must be a date like 2024-03-31, not {input}",
    "^[0-9a": "must be a SHA-256 in 64 lower-case hexadecimal digits",
}


def validate(source: JsonObject, outline: Outline | None = None) -> Document:
    """The document, with an address on each input; or a DocumentError."""
    if not isinstance(source, dict):
        raise DocumentError("The document must be one JSON object.")
    if too_deep(source):
        raise DocumentError(TOO_DEEP)
    if problems := list(exceeded_limits(outline := outline or Outline(source))):
        raise DocumentError(problems)
    problems = [*_broken_references(outline), *causes.problems_in(source)]
    try:
        document = parse(Document, causes.with_causes(source))
    except DocumentError as error:
        raise DocumentError(error.problems + problems) from None
    if problems := problems + list(missing_subgroups(document)):
        raise DocumentError(problems)
    for address, value in inputs_of(document).items():
        value.addresses = [address]
    for hazard in document.hazards:
        _ = hazard.cause, hazard.is_rained_on
    return document


def parse(part: type[P], data: Any) -> P:
    """One part on its own; the addresses of its problems start from it."""
    try:
        return part.model_validate(data)
    except ValidationError as error:
        details = error.errors(include_url=False)[:MOST_PROBLEMS]
        raise DocumentError(problem for detail in details for problem in _explain(part, data, detail)) from None


def inputs_of(part: Part, address: str = "") -> dict[str, Input]:
    _gather(part, address and f"{address}.", found := dict[str, Input]())
    return found


def _gather(part: Part, prefix: str, found: dict[str, Input]) -> None:
    for name, held in vars(part).items():
        if type(held) is Input:
            found[prefix + name] = held
        elif name in ("triggers", "hazards", "elements", "subgroups", "exposures"):
            for item in held:
                _gather(item, f"{prefix}{name}.{getattr(item, item.IDENTIFIER)}.", found)
        elif name == "overrides":
            for key, item in held.items():
                _gather(item, f"{prefix}{name}.{key}.", found)
        elif name == "individual":
            _gather(held, f"{prefix}{name}.", found)


def _explain(root: type[Part], data: Any, error: ErrorDetails) -> Iterator[Problem]:
    address, holder = _locate(root, data, error["loc"])
    kind, context, given = error["type"], error.get("ctx", {}), error["input"]
    if isinstance(cause := context.get("error"), FieldError):
        yield from (Problem(join(address, field), message) for field, message in cause.faults)
    elif cause is not None:
        yield Problem(address, str(cause))
    elif kind == "extra_forbidden":
        yield Problem(address, "is not a known field" + suggestion(error["loc"][-1], holder.model_fields))
    elif kind == "union_tag_invalid" and not isinstance(given, dict):
        yield Problem(address, "must be an object")
    elif kind == "union_tag_invalid":
        try:
            METHOD.check(str(given["method"]))
        except (KeyError, ValueError) as fault:
            yield Problem(join(address, "method"), "is required" if isinstance(fault, KeyError) else str(fault))
    else:
        patterns = (words for start, words in _PATTERNS.items() if context.get("pattern", "").startswith(start))
        wording = _WORDING.get(kind) or next(patterns, None)
        shown = (
            _KINDS[type(given)] if type(given) in _KINDS else quoted(given) if wording and "{input}" in wording else ""
        )
        yield Problem(address, wording.format(**context, input=shown) if wording else error["msg"].lower())


def _locate(part: type[Part], data: Any, location: tuple[int | str, ...]) -> tuple[str, type[Part]]:
    """Pydantic's positions as an address of keys, and the part that holds its last field."""
    segments: list[str] = []
    holder = part
    for step in location:
        if isinstance(step, int):
            data = data[step] if isinstance(data, list) else None
            part = part_for(part, data)
            segments.append(identifier(part, data, step))
        elif not (step.startswith(("(", "[key]")) and not (isinstance(data, dict) and step in data)):  # a union's tag
            holder, data = part, data.get(step) if isinstance(data, dict) else None
            part = Stated if isinstance(questions(part).get(step), Quantity) else children(part).get(step, part)
            segments.append(quoted(step)[1:-1] if len(step) > 80 or not step.isprintable() else step)
    return join(*segments), holder


def _count(data: JsonObject, field: str) -> int:
    return len(data[field]) if isinstance(data.get(field), list) else 0


def exceeded_limits(outline: Outline) -> Iterator[Problem]:
    combinations = 0
    for node in outline.parts:
        for field in node.data.keys() & MOST:
            if (count := _count(node.data, field)) > MOST[field]:
                yield Problem(join(node.address, field), f"has {count:,} entries; the limit is {MOST[field]}")
                return
        if "exposures" in node.data:
            combinations += _count(node.data, "exposures") * max(_count(node.data, "subgroups"), 1)
        if combinations > MOST_COMBINATIONS:
            yield Problem("elements", f"has more than {MOST_COMBINATIONS:,} combinations of exposure and subgroup")
            return
        for field, value in node.data.items():
            if (
                isinstance(value, dict)
                and "event_tree" in value
                and (problem := tree_size_problem(value["event_tree"]))
            ):
                yield Problem(join(node.address, field, "event_tree"), problem)


def tree_size_problem(branches: Any) -> str:
    level, depth, count = [branches], 0, 0
    while forks := [branch for fork in level if isinstance(fork, list) for branch in fork]:
        depth, count = depth + 1, count + len(forks)
        if depth > TREE_DEPTH:
            return f"is more than {TREE_DEPTH} levels deep"
        if count > TREE_BRANCHES:
            return f"has more than {TREE_BRANCHES:,} branches"
        level = [branch.get("branches") for branch in forks if isinstance(branch, dict)]
    return ""


def _broken_references(outline: Outline) -> Iterator[Problem]:
    def keys(node: Node, field: str) -> list[str]:
        return [child.key for child in node.within(field)]

    def unknown(address: str, named: Any, known: Collection[str], what: str) -> Iterator[Problem]:
        for key in named if isinstance(named, list) else [named]:
            if isinstance(key, str) and key not in known:
                yield Problem(address, f"names {quoted(key)}, which is not {what}{suggestion(key, known)}")

    hazards, options = (dict.fromkeys(keys(outline.root, field)) for field in ("hazards", "options"))
    references = {
        "exposures": [("hazard", hazards, "a hazard")],
        "hazards": [("shares_trigger_with", hazards, "a hazard"), ("follows", hazards, "a hazard")],
        "photographs": [("hazard", hazards, "a hazard")],
        "options": [("combines", options, "an option")],
        "appraisal": [("recommended_option", options, "an option")],
    }
    lists = {*MOST, "exposures"}
    listed = Counter((node.parent, node.address) for node in outline.parts if node.field in lists)
    yield from (Problem(address, "appears more than once") for (_, address), count in listed.items() if count > 1)
    for node in outline.parts:
        for field, known, what in references.get(node.field, ()):
            if field in node.data:
                yield from unknown(join(node.address, field), node.data[field], known, what)
        if node.field == "overrides" and node.parent and (element := node.parent.parent):
            people = [str(person.data.get("key")) for person in element.within("individual")]
            people += keys(element, "subgroups")
            yield from unknown(node.address, node.key, people, "this element's individual or one of its subgroups")
            if people.count(node.key) > 1:
                yield Problem(node.address, "could mean the individual or a subgroup: give them different keys")
        if node.field == "elements" and node.data.get("exposures") == []:
            yield Problem(join(node.address, "exposures"), "needs at least one hazard that reaches this element")


def missing_subgroups(document: Document) -> Iterator[Problem]:
    for element in document.elements:
        if document.assesses_societal_risk and "subgroups" in type(element).model_fields and not element.groups:
            yield Problem(
                f"elements.{element.key}.subgroups", "needs at least one entry, since societal risk is assessed"
            )
