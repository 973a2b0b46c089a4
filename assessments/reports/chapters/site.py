"""The site, its hazards and the people at risk, and the method."""

from collections import defaultdict
from collections.abc import Iterator

from assessments.drafts.answers import best_of
from assessments.engine import JsonObject
from assessments.engine.document.sections import stretch_in_words
from assessments.engine.document.sizes import sizes_of
from assessments.engine.methods.hazard import KIND
from assessments.engine.working.notation import listed, one_in, plain
from assessments.findings.results import Findings
from assessments.reports.description import Block, Cell, Column, Figure, Heading, Paragraph, Prose, Table, bold, detail

from .drawing import exhibit
from .tables import by_hazard

LONGEST_IN_A_CELL = 300


def blocks(findings: Findings) -> Iterator[Block]:
    document = findings.outline.root.data
    pictures = document.get("photographs", [])
    if document.get("description"):
        yield Prose(document["description"])
    hazards = {hazard["key"]: hazard["name"] for hazard in document["hazards"]}
    photographs = [each for each in pictures if each.get("kind") != "drawing"]
    yield from (_picture(each) for each in photographs if each.get("hazard") not in hazards)
    if len(photographs) < len(pictures):
        yield Paragraph("Plans and drawings are in the last appendix.")
    yield Heading("Hazards")
    yield from _hazards(document, photographs)
    if findings.causes:
        yield from exhibit(findings.causes)
    yield Heading("People at risk")
    yield _elements(findings, document)
    yield Heading("Method")
    yield from _method(findings, document)


def drawings(findings: Findings) -> list[Figure]:
    document = findings.outline.root.data
    hazards = {hazard["key"]: hazard["name"] for hazard in document["hazards"]}
    pictures = (each for each in document.get("photographs", []) if each.get("kind") == "drawing")
    return [_picture(each, hazards.get(each.get("hazard"), "")) for each in pictures]


def _picture(picture: JsonObject, hazard: str = "") -> Figure:
    caption = picture.get("caption", "")
    if picture.get("kind") != "drawing":
        return Figure(caption or hazard, sha256=picture["sha256"], kind="Photograph")
    said = (caption.rstrip("."), hazard and f"For {hazard}", "Fitted to the page, so not to any scale that it states")
    return Figure(". ".join(filter(None, said)), sha256=picture["sha256"], kind="Drawing")


def _frequency(hazard: JsonObject) -> str:
    best = best_of(hazard["annual_probability"]) or 0
    return plain(best, 4) + (f" ({odds})" if best < 0.5 and (odds := one_in(best)) else "")


def _hazards(document: JsonObject, photographs: list[JsonObject]) -> Iterator[Block]:
    hazards, sizes = document["hazards"], sizes_of(document)
    described: dict[str, list[str]] = defaultdict(list)
    for hazard in hazards:
        described[hazard.get("description", "").strip()].append(hazard["name"])
    alike = len(described) == 1
    in_cells = not alike and len(hazards) > 3 and max(map(len, described)) <= LONGEST_IN_A_CELL
    columns: dict[Column, list[Cell]] = {
        Column("Section", 1.6): ["" if (s := h.get("section", "")) in h["name"] else s for h in hazards],
        Column("Chainage", 1.9): [
            "" if "chainage_from_m" not in h else stretch_in_words(h["chainage_from_m"], h.get("chainage_to_m"))
            for h in hazards
        ],
        Column("Kind", 1.4): [KIND.label_of(hazard["kind"]) for hazard in hazards],
        Column("Size (m)", 1): [plain(sizes[h["key"]]) if h["key"] in sizes else "" for h in hazards],
        Column("Events a year, P(H)", 2.8): [_frequency(hazard) for hazard in hazards],
        Column("Description", 5): [Prose(h["description"]) if in_cells and "description" in h else "" for h in hazards],
    }
    kinds = {KIND.label_of(hazard["kind"]).lower() for hazard in hazards if hazard["kind"] != "other"}
    if one_kind := len(hazards) > 3 and len({hazard["kind"] for hazard in hazards}) == len(kinds) == 1:
        del columns[Column("Kind", 1.4)]
    shown = {column: cells for column, cells in columns.items() if any(cells)}
    if alike and (text := next(iter(described))):
        yield Prose(text)
    caption = "The hazards assessed" + (f", all of them {min(kinds)}s" if one_kind else "")
    yield from by_hazard(caption, [hazard["name"] for hazard in hazards], list(shown.items()), "")
    for hazard in hazards:
        text = "" if alike or in_cells else hazard.get("description", "").strip()
        own = [_picture(each, hazard["name"]) for each in photographs if each.get("hazard") == hazard["key"]]
        names = described[text] if text else [hazard["name"]]
        if text and names[0] == hazard["name"]:
            yield from (Heading(listed(names, len(names)), 3), Prose(text))
        if own and not (text and len(names) == 1):
            yield Heading(hazard["name"], 3)
        yield from own


def _elements(findings: Findings, document: JsonObject) -> Table:
    rows: list[list[Cell]] = []
    for stated, element in zip(document["elements"], findings.elements, strict=True):
        groups = [group["name"] for group in stated.get("subgroups", ())]
        rows.append(
            [
                [stated["name"], detail(f"{element['method'].LABEL}, exposed to {element['exposed_to']}")],
                plain(best_of(stated["exposed_population"]) or 0),
                stated["individual"]["name"],
                listed(groups, len(groups)) or "–",
            ]
        )
    headings = ("Element at risk", 3), ("People a year", 1.4), ("Individual most at risk", 2.2), ("Subgroups", 3)
    return Table("Where people are exposed", [Column(*each) for each in headings], rows)


def _method(findings: Findings, document: JsonObject) -> Iterator[Block]:
    criteria = findings.result["criteria"]
    threshold = plain(criteria["societal_from"])
    societal = f" Societal risk is assessed too, since {threshold} people or more are exposed in a year."
    yield Paragraph(
        "Risk is assessed by the NSW National Parks and Wildlife Service guideline for the quantitative assessment of "
        f"risk to life (2020), for {document['development']} development. Individual risk is the annual chance of "
        f"death for the person most at risk.{societal if findings.societal else ''}"
    )
    for method in dict.fromkeys(element["method"] for element in findings.elements if element["method"].REFERENCE):
        names = listed([element["name"] for element in findings.elements if element["method"] is method], 8)
        yield Paragraph(
            [
                bold(f"{names}: "),
                f"{method.LABEL.lower()}. This departs from the guideline, and follows {method.REFERENCE}.",
            ]
        )
    yield Paragraph([bold("Criteria. "), f"{criteria['name']}, version {criteria['version']}. {criteria['origin']}"])
    if len(document["hazards"]) > 1:
        standing = (
            "The author confirms that the hazards are independent"
            if document.get("independent_hazards")
            else "The hazards are not confirmed to be independent, but are combined as though they were"
        )
        yield Paragraph(
            [bold("Independence. "), standing, ", apart from the causes shown above" * bool(findings.causes), "."]
        )
        if document.get("independence_basis"):
            yield Prose(document["independence_basis"])
    if document.get("departures"):
        yield from (Heading("Departures from the guideline", 3), Prose(document["departures"]))
