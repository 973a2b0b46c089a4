"""A report as plain blocks, from which both the PDF and the Word file are set."""

import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from PIL import Image

from assessments.engine.document.criteria import VERDICT_LABELS

_SCRIPT = re.compile(r"_(\w+)|\^(?:\(([^()]*)\)|([\w.,]+(?:\(H\))?))")


@dataclass(frozen=True)
class Run:
    text: str
    bold: bool = False
    script: Literal["", "sub", "sup"] = ""
    tone: str = ""  # `detail`, or a verdict


@dataclass
class Prose:
    """A long text in the practitioner's words, which may have lists, headings and bold."""

    text: str
    detail: str = ""  # in a cell, a smaller line below it


Words = str | Run | Sequence["Words"]
Cell = Words | Prose


def runs(words: Words) -> Iterator[Run]:
    if isinstance(words, str | Run):
        if words:
            yield Run(words) if isinstance(words, str) else words
    else:
        for each in words:
            yield from runs(each)


def text_of(cell: Cell) -> str:
    return cell.text if isinstance(cell, Prose) else "".join(run.text for run in runs(cell))


def bold(words: Words) -> Words:
    return [replace(run, bold=True) for run in runs(words)]


def detail(words: Words) -> Words:
    """Smaller, on a line of its own."""
    found = list(runs(words))
    return [replace(run, tone="detail") for run in (Run("\n"), *found)] if found else ""


def verdict(name: str | None) -> Run:
    return Run(VERDICT_LABELS.get(name or "", "Not assessed"), bold=True, tone=name or "none")


def equation(text: str) -> Words:
    """x_i and x^n as a subscript and a superscript. Never for what a user wrote."""
    pieces, found = _SCRIPT.split(text.replace(" × 10", "\xa0×\xa010")), []
    for index, piece in enumerate(pieces):
        if piece:
            found.append(
                Run(piece.replace("_", "") if index % 4 else piece, script=("", "sub", "sup", "sup")[index % 4])
            )
    return found


@dataclass
class Heading:
    text: str
    level: int = 2


@dataclass
class Paragraph:
    words: Words
    style: Literal["", "lead-in", "help", "note", "warning"] = ""  # a lead-in stays with what follows it


@dataclass
class Bullets:
    items: Sequence[Words]


class Column(NamedTuple):
    heading: Words
    width: float = 1  # in proportion to the others


class Band(NamedTuple):
    """A row across a table, which heads the rows below it."""

    words: Words


@dataclass
class Table:
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell] | Band]
    note: Words = ""
    label: str = ""  # such as “Table 3”

    @property
    def shares(self) -> list[float]:
        whole = sum(column.width for column in self.columns)
        return [column.width / whole for column in self.columns]

    @property
    def has_headings(self) -> bool:
        return any(column.heading for column in self.columns)


@dataclass
class Figure:
    caption: str
    svg: str = ""
    sha256: str = ""  # of a stored picture
    kind: Literal["Figure", "Photograph", "Drawing"] = "Figure"
    width_mm: float = 150
    stays: bool = False  # with what follows
    note: Words = ""
    label: str = ""


class Headline(NamedTuple):
    title: str
    verdict: str | None
    figure: Words
    words: Words
    depends_on: str


@dataclass
class Headlines:
    """The verdicts, side by side."""

    items: Sequence[Headline]


Block = Heading | Paragraph | Prose | Bullets | Table | Figure | Headlines


@dataclass
class Chapter:
    title: str
    blocks: Sequence[Block]
    kind: Literal["front", "numbered", "appendix"] = "numbered"
    landscape: bool = False
    number: str = ""
    role: Literal["", "record", "drawings"] = ""  # for those that are laid out in a way of their own

    @property
    def label(self) -> str:
        return f"Appendix {self.number}" if self.kind == "appendix" else self.number


@dataclass
class Cover:
    title: str
    place: str
    particulars: list[tuple[str, str]]
    stamp: tuple[str, str] | None  # a word, and what it means
    firm: str = ""
    address: str = ""
    logo: str = ""


def is_upright(picture: bytes | None) -> bool:
    if not picture:
        return False
    with Image.open(io.BytesIO(picture)) as image:
        return image.height >= image.width


@dataclass
class Report:
    cover: Cover
    status: str  # at the head of every page
    footer: str
    chapters: list[Chapter]  # the first is the summary, which the contents follow
    pictures: dict[str, bytes] = field(default_factory=dict)

    def is_upright(self, block: Block) -> bool:
        return isinstance(block, Figure) and is_upright(self.pictures.get(block.sha256))

    def __post_init__(self) -> None:
        counts: Counter[str] = Counter()
        for chapter in self.chapters:
            counts[chapter.kind] += 1
            count = counts[chapter.kind]
            chapter.number = {"numbered": str(count), "appendix": chr(ord("A") + count - 1)}.get(chapter.kind, "")
            for block in chapter.blocks:
                if isinstance(block, Table | Figure):
                    kind = block.kind if isinstance(block, Figure) else "Table"
                    counts[kind] += 1
                    block.label = f"{kind} {counts[kind]}"
