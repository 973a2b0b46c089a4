"""The pieces of WordprocessingML that python-docx has no call for."""

from typing import Any

from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn


def element(name: str, /, **attributes: object) -> Any:
    return OxmlElement(f"w:{name}", {qn(f"w:{key}"): str(value) for key, value in attributes.items()})


def parsed(xml: str) -> Any:
    """Only ever of our own literals."""
    return parse_xml(xml.replace(">", f" {nsdecls('w')}>", 1))


def field_mark(paragraph: Any, kind: str, instruction: str = "") -> None:
    """`begin`, with its instruction and up to its result; or `end`."""
    paragraph.add_run()._r.append(element("fldChar", fldCharType=kind))
    if instruction:
        paragraph.add_run()._r.append(text := element("instrText"))
        text.set(qn("xml:space"), "preserve")
        text.text = f" {instruction} "
        paragraph.add_run()._r.append(element("fldChar", fldCharType="separate"))


def add_field(paragraph: Any, instruction: str, shown: str = "") -> Any:
    field_mark(paragraph, "begin", instruction)
    run = paragraph.add_run(shown)
    field_mark(paragraph, "end")
    return run


def bookmark(paragraph: Any, number: int) -> None:
    paragraph.runs[0]._r.addprevious(element("bookmarkStart", id=number, name=f"_Toc{number}"))
    paragraph._p.append(element("bookmarkEnd", id=number))


def shade(cell: Any, colour: str) -> None:
    cell._tc.get_or_add_tcPr().append(element("shd", val="clear", color="auto", fill=colour))


def pad(cell: Any, twips: int) -> None:
    cell._tc.get_or_add_tcPr().append(margins := element("tcMar"))
    margins.extend(element(side, w=twips, type="dxa") for side in ("top", "left", "right"))


class Numbering:
    """Lists that Word numbers itself, so that they stay right when the copy is edited."""

    def __init__(self, document: Any) -> None:
        self.root, self.last = document.part.numbering_part.element, 100

    def new(self, form: str, pattern: str, start: int = 1, indent: int = 357, hanging: int = 357) -> int:
        self.last += 1
        definition = parsed(
            f'<w:abstractNum w:abstractNumId="{self.last}"><w:lvl w:ilvl="0"><w:start w:val="{start}"/>'
            f'<w:numFmt w:val="{form}"/><w:suff w:val="{"tab" if hanging else "space"}"/><w:lvlText w:val="{pattern}"/>'
            f'<w:pPr><w:ind w:left="{indent}" w:hanging="{hanging}"/></w:pPr></w:lvl></w:abstractNum>'
        )
        self.root.find(qn("w:num")).addprevious(definition)
        return int(self.root.add_num(self.last).numId)

    @staticmethod
    def apply(paragraph: Any, number: int) -> None:
        properties = paragraph._p.get_or_add_pPr().get_or_add_numPr()
        properties.get_or_add_ilvl().val, properties.get_or_add_numId().val = 0, number
