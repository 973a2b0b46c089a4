"""A report's blocks, written into a Word document."""

import io
from collections.abc import Sequence
from typing import Any

import docx
import resvg_py
from django.conf import settings
from django.utils import timezone
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.image.image import Image
from docx.shared import Mm, Pt

from assessments.charts.description import VERDICT_TINTS
from assessments.reports.description import (
    Band,
    Block,
    Bullets,
    Cell,
    Chapter,
    Figure,
    Heading,
    Headlines,
    Paragraph,
    Prose,
    Report,
    Run,
    Table,
    bold,
    text_of,
    verdict,
)

from .markup import add_field, bookmark, element, field_mark, pad, shade
from .styles import TABLE, TINT
from .text import Typist

MARGIN_MM, DOTS_A_MM = 20, 9
_STYLES = {"help": "Note", "warning": "Warning"}


class Writer:
    def __init__(self, report: Report) -> None:
        self.report, self.document = report, docx.Document()
        self.typist, self.landscape = Typist(self.document), False
        self.lists = {
            "numbered": self.typist.numbering.new("decimal", "%1", indent=454, hanging=454),
            "appendix": self.typist.numbering.new("upperLetter", "Appendix %1 ", indent=0, hanging=0),
        }

    @property
    def width(self) -> float:
        return (297 if self.landscape else 210) - 2 * MARGIN_MM

    def write(self) -> Any:
        properties, cover = self.document.core_properties, self.report.cover
        properties.title, properties.author, properties.comments = (
            cover.title,
            cover.firm or "riskportal",
            self.report.status,
        )
        properties.created = properties.modified = timezone.now()
        properties.last_modified_by = ""
        for mode in self.document.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
            mode.set(mode.tag.replace("compatSetting", "val"), "15")
        self._set_up(self.document.sections[0])
        self.document.sections[0].different_first_page_header_footer = True
        self._cover()
        for index, chapter in enumerate(self.report.chapters):
            self._chapter(chapter, index)
            if not index:
                self._contents()
        return self.document

    def _say(self, words: Any = "", style: str = "Normal", *, stays: bool = False) -> Any:
        paragraph = self.typist.paragraph(self.document, words, style)
        if stays:
            paragraph.paragraph_format.keep_with_next = True
        return paragraph

    def _set_up(self, section: Any) -> None:
        section.orientation = WD_ORIENT.LANDSCAPE if self.landscape else WD_ORIENT.PORTRAIT
        section.page_width, section.page_height = (Mm(297), Mm(210)) if self.landscape else (Mm(210), Mm(297))
        section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(MARGIN_MM)
        section.header_distance = section.footer_distance = Mm(10)
        section.different_first_page_header_footer = False
        title = self.report.cover.title
        for margin, words in (
            (section.header, [title if len(title) <= 60 else f"{title[:59]}…", "\t", bold(self.report.status)]),
            (section.footer, f"{self.report.footer[:100]}\tPage "),
        ):
            margin.is_linked_to_previous = False
            margin.paragraphs[0].paragraph_format.tab_stops.add_tab_stop(Mm(self.width), WD_TAB_ALIGNMENT.RIGHT)
            self.typist.add(margin.paragraphs[0], words)
        add_field(section.footer.paragraphs[0], "PAGE")
        section.footer.paragraphs[0].add_run(" of ")
        add_field(section.footer.paragraphs[0], "NUMPAGES")

    def _turn(self, landscape: bool) -> bool:
        """Whether that began a page."""
        if turning := landscape != self.landscape:
            self.landscape = landscape
            self._set_up(self.document.add_section())
        return turning

    def _picture(self, paragraph: Any, content: bytes, width: float, height: float, words: str) -> None:
        image = Image.from_blob(content)
        fitted = min(width, height * image.px_width / image.px_height)
        paragraph.add_run().add_picture(io.BytesIO(content), Mm(fitted))._inline.docPr.set("descr", words)

    def _cover(self) -> None:
        cover = self.report.cover
        if logo := self.report.pictures.get(cover.logo):
            self._picture(self._say(), logo, 55, 24, cover.firm)
        self._say(bold(cover.firm))
        self._say(cover.address, "Note")
        self._say("Landslide and rockfall: assessment of risk to life").paragraph_format.space_before = Pt(110)
        self._say(cover.title, "Title")
        self._say(cover.place, "Subtitle")
        if cover.stamp:
            self._say(cover.stamp[0], "Verdict")
            self._say(cover.stamp[1]).paragraph_format.space_after = Pt(18)
        self._grid([0.25, 0.75], cover.particulars)

    def _contents(self) -> None:
        """Links, which gain page numbers when they are updated: only Word knows where its pages break."""
        paragraphs = [self._say("Contents", "TOC Heading")]
        chapters = self.report.chapters[1:]
        for number, chapter in enumerate(chapters, 1):
            paragraph = self._say(style="toc 1", stays=chapter is not chapters[-1])
            paragraphs.append(paragraph)
            if number == 1:
                field_mark(paragraph, "begin", 'TOC \\o "1-1" \\h')
            run = paragraph.add_run(f"{chapter.label}\u2002{chapter.title}")
            paragraph._p.append(link := element("hyperlink", anchor=f"_Toc{number}"))
            link.append(run._r)
        field_mark(paragraph, "end")
        # As Word's own contents are held. LibreOffice would otherwise part the heading from the list.
        control, properties, part, content = map(element, ("sdt", "sdtPr", "docPartObj", "sdtContent"))
        part.append(element("docPartGallery", val="Table of Contents"))
        properties.append(part)
        control.extend([properties, content])
        paragraph._p.addnext(control)
        content.extend(each._p for each in paragraphs)

    def _chapter(self, chapter: Chapter, index: int) -> None:
        turned = self._turn(chapter.landscape)
        heading = self._say(chapter.title, "Heading 1")
        heading.paragraph_format.page_break_before = not index or (chapter.role == "drawings" and not turned) or None
        bookmark(heading, index)
        if chapter.kind in self.lists:
            self.typist.numbering.apply(heading, self.lists[chapter.kind])
        blocks = list(chapter.blocks)
        while blocks:
            pair = [each for each in blocks[:2] if isinstance(each, Figure) and each.kind == "Photograph"]
            if len(pair) == 2 and all(map(self.report.is_upright, pair)):
                self._side_by_side(pair)
                del blocks[:2]
            else:
                self._block(blocks.pop(0))

    def _side_by_side(self, photographs: Sequence[Figure]) -> None:
        row = self._table([0.5, 0.5]).add_row()
        row._tr.get_or_add_trPr().append(element("cantSplit"))
        for cell, each in zip(row.cells, photographs, strict=True):
            self._picture(self.typist.paragraph(cell), self.report.pictures[each.sha256], 80, 100, each.caption)
            cell._tc.append(self._caption(each)._p)
        self._say(style="Note").paragraph_format.space_after = Pt(0)

    def _block(self, block: Block) -> None:
        match block:
            case Heading():
                self._say(block.text, f"Heading {block.level}")
            case Paragraph():
                self._say(block.words, _STYLES.get(block.style, "Normal"), stays=block.style == "lead-in")
            case Prose():
                self.typist.prose(self.document, block.text)
            case Bullets():
                for item in block.items:
                    self.typist.bullet(self.document, item)
            case Table():
                self._caption(block).paragraph_format.keep_with_next = True
                self._grid(block.shares, block.rows, [column.heading for column in block.columns] * block.has_headings)
                # Word would join two tables with nothing between them.
                self._say(block.note, "Note").paragraph_format.space_after = None if text_of(block.note) else Pt(0)
            case Figure():
                self._figure(block)
            case Headlines():
                self._headlines(block)

    def _caption(self, block: Table | Figure) -> Any:
        kind, number = block.label.split()
        paragraph = self._say(bold(f"{kind} "), "Caption")
        add_field(paragraph, f"SEQ {kind} \\* ARABIC", number)
        for run in paragraph.runs:  # a field takes the look of its instruction when it is updated
            run.bold = True
        self.typist.add(paragraph, [bold(". "), block.caption])
        return paragraph

    def _table(self, shares: Sequence[float]) -> Any:
        table = self.document.add_table(0, len(shares), TABLE)
        table.autofit = False
        for column, share in zip(table.columns, shares, strict=True):
            column.width = Mm(self.width * share)
        return table

    def _grid(
        self, shares: Sequence[float], rows: Sequence[Sequence[Cell] | Band], headings: Sequence[Cell] = ()
    ) -> None:
        table, every = self._table(shares), [headings, *rows] if headings else rows
        for index, values in enumerate(every):
            row, is_heading = table.add_row(), bool(headings) and not index
            row._tr.get_or_add_trPr().extend(
                [element("cantSplit")] * _is_short(values) + [element("tblHeader")] * is_heading
            )
            cells = [row.cells[0].merge(row.cells[-1])] if isinstance(values, Band) else row.cells
            style = "Table Band" if isinstance(values, Band) else "Table Heading" if is_heading else "Table Text"
            for cell, value in zip(cells, values, strict=True):
                if not isinstance(value, Prose):
                    self.typist.paragraph(cell, value, style)
                else:
                    self.typist.prose(cell, value.text, style)
                    if value.detail or not value.text.strip():
                        self.typist.paragraph(cell, Run(value.detail, tone="detail"), style)
                if is_heading:
                    shade(cell, TINT)
                if style != "Table Text" or (len(every) < 9 and index < len(every) - 1):
                    cell.paragraphs[0].paragraph_format.keep_with_next = True

    def _figure(self, figure: Figure) -> None:
        content, room = (
            self.report.pictures.get(figure.sha256),
            (self.width, 165.0 if figure.kind == "Figure" else 100.0),
        )
        if figure.svg:
            content, room = _raster(figure), (figure.width_mm, 235)
        if content:
            begins_a_page = False
            if figure.kind == "Drawing":
                image = Image.from_blob(content)
                begins_a_page = not self._turn(image.px_width > image.px_height) and figure.label != "Drawing 1"
                room = self.width, 132 if self.landscape else 218
            paragraph = self._say(stays=True)
            paragraph.paragraph_format.page_break_before = begins_a_page or None
            paragraph.paragraph_format.space_after = Pt(0)
            self._picture(paragraph, content, *room, figure.caption)
        caption = self._caption(figure)
        if not content:
            caption.add_run(" (The image is held in the portal, not in the document.)")
        if figure.stays or text_of(figure.note):
            caption.paragraph_format.keep_with_next = True
        if text_of(figure.note):
            self._say(figure.note, "Note")

    def _headlines(self, block: Headlines) -> None:
        row = self._table([1 / len(block.items)] * len(block.items)).add_row()
        for cell, each in zip(row.cells, block.items, strict=True):
            shade(cell, VERDICT_TINTS.get(each.verdict or "", "#edf1f2").lstrip("#"))
            pad(cell, 140)
            self.typist.paragraph(cell, bold(each.title))
            self.typist.paragraph(cell, verdict(each.verdict), "Verdict")
            for words in (each.figure, each.words, Run(each.depends_on, bold=True)):
                if text_of(words):
                    self.typist.paragraph(cell, words)
        self._say(style="Note").paragraph_format.space_after = Pt(0)


def _is_short(values: Sequence[Cell]) -> bool:
    """A row that is longer must be free to break across pages, or Word would cut it off."""
    return all(len(text_of(value)) < 600 for value in values)


def _raster(figure: Figure) -> bytes:
    fonts = [str(path) for path in (settings.ASSETS / "static/vendor/source-sans").glob("*.ttf")]
    svg = figure.svg.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1).replace(
        '"Source Sans 3"', "\"'Source Sans 3'\""
    )
    return bytes(
        resvg_py.svg_to_bytes(
            svg_string=svg, width=round(figure.width_mm * DOTS_A_MM), font_files=fonts, background="#ffffff"
        )
    )
