"""The styles of the Word file, after the PDF's."""

from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from assessments.charts.description import VERDICT_COLOURS, VERDICT_TINTS

from .markup import element, parsed

INK, MUTED, ACCENT, TINT = "17262B", "52636A", "0B5C66", "E2F0F1"
FONT = "Calibri"  # on every machine that has Word
TABLE = "Report Table"
# Size, bold, colour, and the space before and after, in points.
_PARAGRAPHS = {
    "Normal": (10.5, False, INK, 0, 6),
    "Title": (28, True, ACCENT, 8, 8),
    "Subtitle": (13, False, MUTED, 0, 24),
    "Heading 1": (17, True, ACCENT, 22, 8),
    "Heading 2": (12.5, True, INK, 14, 4),
    "Heading 3": (11, True, INK, 10, 3),
    "Heading 4": (10.5, True, INK, 6, 2),
    "TOC Heading": (17, True, ACCENT, 22, 8),
    "toc 1": (10.5, False, INK, 0, 2),
    "Caption": (9.5, False, INK, 8, 3),
    "List Bullet": (10.5, False, INK, 0, 3),
    "List Number": (10.5, False, INK, 0, 3),
    "Header": (8.5, False, MUTED, 0, 0),
    "Footer": (8.5, False, MUTED, 0, 0),
    "Note": (9, False, MUTED, 3, 6),
    "Warning": (10.5, False, INK, 0, 6),
    "Table Text": (9, False, INK, 0, 0),
    "Table Heading": (9, True, INK, 0, 0),
    "Table Band": (9, True, ACCENT, 4, 0),
    "Verdict": (17, True, INK, 0, 2),
}
_TONES = {name: colour.lstrip("#") for name, colour in VERDICT_COLOURS.items()} | {"none": MUTED, "detail": MUTED}


def define(document: Any) -> dict[str, str]:
    """Returns each style's id by its name: python-docx would search them all for every paragraph."""
    styles = document.styles
    for name, (size, bold, colour, before, after) in _PARAGRAPHS.items():
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:contextualSpacing"):
            inherited.getparent().remove(inherited)
        style.base_style = None if name == "Normal" else styles["Normal"]
        font, layout = style.font, style.paragraph_format
        font.name, font.size, font.bold, font.color.rgb = FONT, Pt(size), bold, RGBColor.from_string(colour.upper())
        layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1
    tint = element("shd", val="clear", color="auto", fill=VERDICT_TINTS["tolerable"].lstrip("#"))
    styles["Warning"].element.pPr.insert(0, tint)
    styles["toc 1"].paragraph_format.tab_stops.add_tab_stop(Mm(170), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    styles["TOC Heading"].paragraph_format.keep_with_next = True
    styles["Normal"].element.rPr.append(element("lang", val="en-AU"))
    for name, colour in _TONES.items():
        font = styles.add_style(name.capitalize(), WD_STYLE_TYPE.CHARACTER).font
        font.color.rgb, font.size = RGBColor.from_string(colour.upper()), Pt(8) if name == "detail" else None
    styles.element.append(
        parsed(
            f'<w:style w:type="table" w:customStyle="1" w:styleId="ReportTable"><w:name w:val="{TABLE}"/><w:tblPr>'
            '<w:tblBorders><w:bottom w:val="single" w:sz="4" w:color="CFD8DB"/>'
            '<w:insideH w:val="single" w:sz="4" w:color="CFD8DB"/></w:tblBorders><w:tblCellMar>'
            '<w:top w:w="35" w:type="dxa"/><w:left w:w="70" w:type="dxa"/><w:bottom w:w="35" w:type="dxa"/>'
            '<w:right w:w="70" w:type="dxa"/></w:tblCellMar></w:tblPr></w:style>'
        )
    )
    names = [*_PARAGRAPHS, *(name.capitalize() for name in _TONES)]
    return {name: styles[name].element.get(qn("w:styleId")) for name in names}
