"""Words and long texts as Word's paragraphs."""

from typing import Any

from docx.shared import Pt

from assessments.findings import prose
from assessments.reports.description import Run, Words, runs

from . import styles
from .markup import Numbering

_FORMS = {"number": ("decimal", "%1."), "letter": ("lowerLetter", "%1)")}


class Typist:
    def __init__(self, document: Any) -> None:
        self.ids, self.numbering = styles.define(document), Numbering(document)
        self.bullets = [self.numbering.new("bullet", mark, indent=357 * level) for level, mark in enumerate("•–•", 1)]

    def paragraph(self, holder: Any, words: Words = "", style: str = "Normal") -> Any:
        """In the body, or in a cell, whose first paragraph is there already."""
        is_fresh = hasattr(holder, "_tc") and holder._tc.p_lst[0].style is None
        paragraph = holder.paragraphs[0] if is_fresh else holder.add_paragraph()
        paragraph._p.style = self.ids[style]
        self.add(paragraph, words)
        return paragraph

    def add(self, paragraph: Any, words: Words) -> None:
        for each in runs(words):
            run = paragraph.add_run(each.text.replace(" × 10", "\xa0×\xa010"))
            if each.tone:
                run._r.style = self.ids[each.tone.capitalize()]
            if each.bold:
                run.bold = True
            if each.script:
                setattr(run.font, f"{'sub' if each.script == 'sub' else 'super'}script", True)

    def bullet(self, holder: Any, words: Words, level: int = 0, style: str = "List Bullet") -> None:
        self.numbering.apply(self.paragraph(holder, words, style), self.bullets[level])

    def prose(self, holder: Any, text: str, style: str = "") -> None:
        """`style` is for a text in a table, where all of it takes the table's."""
        lists: dict[int, tuple[str, int, int]] = {}  # by level: the kind, the last number, and Word's list
        after_a_list = False
        for block in prose.blocks(text):
            words = [Run(piece, bold=bold or (block.kind == "heading" and bool(style))) for piece, bold in block.runs]
            lists = {level: held for level, held in lists.items() if block.is_item and level <= block.level}
            if block.kind == "bullet":
                self.bullet(holder, words, block.level, style or "List Bullet")
            elif block.is_item:
                kind, last, number = lists.get(block.level, ("", 0, 0))
                if (kind, last + 1) != (block.kind, block.number):
                    number = self.numbering.new(*_FORMS[block.kind], block.number, 357 * (block.level + 1))
                lists[block.level] = block.kind, block.number, number
                self.numbering.apply(self.paragraph(holder, words, style or "List Number"), number)
            else:
                paragraph = self.paragraph(
                    holder, words, style or ("Heading 4" if block.kind == "heading" else "Normal")
                )
                if after_a_list and not style:
                    paragraph.paragraph_format.space_before = Pt(7)
            after_a_list = block.is_item
