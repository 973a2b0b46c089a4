"""The practitioner's words as paragraphs, lists, headings and bold: the same on pages, in the PDF and in Word.

A Markdown library would renumber lists, join lines and swallow characters of texts that were typed as plain text.
Here every line keeps its break and every item its number, and anything else, HTML and links too, stays as typed.
"""

import re
from dataclasses import dataclass
from html import escape
from typing import Literal

Kind = Literal["paragraph", "heading", "bullet", "number", "letter"]
DEEPEST = 2

# “# of falls” and “# 3 gully” are not headings.
_HEADING = re.compile(r"(?:#(?= +[A-Z])|#{2,4}) +(\S.*)")
# Word gives its bullets as symbols, or as a letter before a tab.
_ITEM = re.compile(
    r"(?P<indent>\s*)(?:(?P<bullet>[-*]\s|[•·▪◦‣\uf0a7\uf0b7\uf0d8]|[o§Ø–]\t)|(?P<number>[1-9]\d?)[.)]\s"
    r"|(?P<letter>[a-h])(?:\)\s|\.\t))\s*(?P<text>\S.*)"
)
_BOLD = re.compile(r"(?<![\w*])\*\*(?=[^\s*])([^*\n]*[^\s*])\*\*(?![\w*])")


@dataclass
class Block:
    kind: Kind
    text: str
    level: int = 0  # of an item in a list
    number: int = 0  # of one that is numbered or lettered, from 1

    @property
    def runs(self) -> list[tuple[str, bool]]:
        """Each piece of the text, and whether it is bold."""
        return [(piece, bool(index % 2)) for index, piece in enumerate(_BOLD.split(self.text)) if piece]

    @property
    def is_item(self) -> bool:
        return self.kind not in ("paragraph", "heading")


def blocks(text: str) -> list[Block]:
    found: list[Block] = []
    indents: list[int] = []
    follows = False  # whether the line before is part of the last block
    for line in (line.rstrip() for line in text.splitlines()):
        if heading := _HEADING.fullmatch(line):
            found.append(Block("heading", heading[1]))
        elif item := _ITEM.fullmatch(line):
            indent = len(item["indent"].expandtabs(4)) + {"o\t": 1, "§\t": 2}.get(item["bullet"], 0)
            indents = [each for each in indents if each < indent and found[-1].is_item] + [indent]
            found.append(_item(item, min(len(indents) - 1, DEEPEST)))
        elif line and follows and (found[-1].kind == "paragraph" or line[0].isspace()):
            found[-1].text += f"\n{line.strip()}"
        elif line:
            found.append(Block("paragraph", line.strip()))
        follows = bool(line) and not heading
    return found


def _item(item: re.Match[str], level: int) -> Block:
    if item["number"]:
        return Block("number", item["text"], level, int(item["number"]))
    if item["letter"]:
        return Block("letter", item["text"], level, ord(item["letter"]) - ord("a") + 1)
    return Block("bullet", item["text"], level)


def as_html(text: str) -> str:
    html, lists = [], list[Kind]()

    def close(down_to: int) -> None:
        while len(lists) > down_to:
            html.append("</li></ul>" if lists.pop() == "bullet" else "</li></ol>")

    for block in blocks(text):
        words = "".join(f"<b>{escape(run)}</b>" if bold else escape(run) for run, bold in block.runs)
        words = words.replace("\n", "<br>")
        if not block.is_item:
            close(0)
            tabbed = ' class="tabbed"' * ("\t" in block.text)
            html.append(f"<h4>{words}</h4>" if block.kind == "heading" else f"<p{tabbed}>{words}</p>")
            continue
        close(block.level + (lists[block.level : block.level + 1] == [block.kind]))
        if len(lists) > block.level:
            html.append("</li>")
        else:
            start = f'start="{block.number}"'
            html.append({"bullet": "<ul>", "number": f"<ol {start}>", "letter": f'<ol type="a" {start}>'}[block.kind])
            lists.append(block.kind)
        html.append(f'<li value="{block.number}">{words}' if block.number else f"<li>{words}")
    close(0)
    return "".join(html)


def as_line(text: str) -> str:
    """For a row that opens to the text itself."""
    marks = {"bullet": "• ", "number": "{0}. ", "letter": "{1}) "}
    return " ".join(
        marks.get(block.kind, "").format(block.number, chr(ord("a") + block.number - 1))
        + "".join(run for run, _ in block.runs).replace("\n", " ")
        for block in blocks(text)
    )


def without_bold(text: str) -> str:
    """For mail, where lists and headings read well as they were typed."""
    return _BOLD.sub(r"\1", text)
