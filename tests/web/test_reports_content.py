"""What a report says and how it is laid out, in PDF and in Word."""

import io
import json
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

import docx
import pytest
from PIL import Image, ImageOps

from assessments.engine import calculate
from assessments.reports import pdf, word
from assessments.reports.chapters import describe
from assessments.reports.description import Band, Figure, Paragraph, Table, text_of
from assessments.reports.issue import Issue
from tests.support.documents import CASES, example, many_hazards
from tests.support.printed import as_pdf, pages_of, poppler

CLIFF = json.loads((CASES.parent / "faults/cliff-track.json").read_text())
ISSUE = Issue(signer="Agency")


@cache
def cliff_result():
    return calculate(CLIFF)


def blocks_of(document, kind):
    report = describe(document, calculate(document), ISSUE)
    return [block for chapter in report.chapters for block in chapter.blocks if isinstance(block, kind)]


def rows_of(table):
    return [[text_of(cell) for cell in row] for row in table.rows if not isinstance(row, Band)]


def share_used(picture):
    """Of the page's height between its header and footer, down to the last ink."""
    body = picture.crop((0, picture.height * 0.07, picture.width, picture.height * 0.93))
    return ImageOps.invert(body.convert("L")).getbbox()[3] / body.height


@pytest.mark.parametrize("form", ["pdf", "word"])
def test_the_cliff_track_is_short_with_its_charts_early_and_its_words_whole(form, tmp_path):
    arguments = CLIFF, cliff_result(), ISSUE
    content = pdf.render(*arguments) if form == "pdf" else as_pdf(word.render(*arguments), tmp_path)
    pages = pages_of(content, tmp_path)
    early, text = " ".join(pages[:9]), " ".join(pages)
    assert len(pages) <= 20 and "The F-N chart:" in early and "Potential loss of life by section" in early
    assert "Keep the track closed until it is scaled." in pages[1] and "That is 7.2 times the" in pages[1]
    assert text.count("reconstructed") == 1 and text.count("AvR(LOL) = P(H)") == 2  # equations 5 and 6
    assert all(("Unsigned copy" in page) == (form == "word") for page in pages[1:])
    poppler("pdftoppm", content, tmp_path, "-r", "20", "-png", "page")
    assert all(share_used(Image.open(page)) > 0.5 for page in sorted(tmp_path.glob("page-*.png"))[1:-1])


def test_the_chapters_are_in_the_clients_order_and_everything_is_numbered():
    report = describe(document := example("guideline-5"), calculate(document), ISSUE)
    assert [f"{chapter.label} {chapter.title}".strip() for chapter in report.chapters][:8] == [
        "Summary",
        "1 Site and hazards",
        "2 Results and evaluation",
        "3 Level of certainty",
        "4 Mitigation options",
        "5 Conclusions and recommendations",
        "Appendix A Inputs and their basis",
        "Appendix B Working",
    ]
    for kind in (Table, Figure):
        found = blocks_of(document, kind)
        assert [block.label for block in found] == [f"{kind.__name__} {n + 1}" for n in range(len(found))]
        assert len(found) > 2 and all(block.caption for block in found)


def test_a_row_of_the_working_can_be_checked_from_its_own_figures():
    table = next(each for each in blocks_of(CLIFF, Table) if each.caption == "Hazards at Track: a row for each")
    _, frequency, length, risk, *_ = next(row for row in rows_of(table) if row[0].startswith("Section 6, 0.2"))
    assert (frequency, length) == ("10", "0.2")
    # Equation 2, for a ranger who passes 104 times a year at 2 km/h.
    assert pytest.approx(3.328e-6) == 10 * 104 * 0.2 * 1.6e-7 / 2 * 0.2 and risk.split() == ["3.328", "×", "10⁻⁶"]


def test_every_one_of_many_hazards_has_its_inputs_and_its_working():
    tables = blocks_of(many_hazards(200), Table)
    for caption in ("The hazards assessed", "The hazards at Track", "Hazards at Track: a row for each"):
        cells = [cell for each in tables if each.caption.startswith(caption) for row in rows_of(each) for cell in row]
        named = [found[1] for cell in cells if (found := re.match(r"Zone (\d+)", cell))]
        assert sorted(map(int, named)) == list(range(200)), caption


@pytest.mark.parametrize(
    ("slug", "words"),
    [
        ("road-rockfall", "The twelve paths"),
        ("road-debris-flow", "Risk against speed"),
        ("hillside", "Each zone's share"),
    ],
)
def test_another_methods_report_states_its_departure(slug, words):
    assert any(words in block.caption for block in blocks_of(example(slug), Table | Figure))
    said = [text_of(block.words) for block in blocks_of(example(slug), Paragraph)]
    assert sum("This departs from the guideline, and follows" in each for each in said) == 1


def test_word_has_real_styles_and_keeps_what_was_typed_as_text():
    typed = '<b>x</b> & ![a](file:///etc/hostname) { DDE "y" }'
    conclusions = f"## Outlook\n\n{typed} is **not** safe.\n\n- Scale it\n- Fence it"
    document = example("guideline-5") | {"title": typed, "conclusions": conclusions}
    copy = docx.Document(io.BytesIO(word.render(document, calculate(document), ISSUE)))
    styles = {paragraph.text: paragraph.style.name for paragraph in copy.paragraphs}
    assert (styles[typed], styles["Summary"], styles["Scale it"]) == ("Title", "Heading 1", "List Bullet")
    assert styles["Outlook"].startswith("Heading")
    sentence = next(paragraph for paragraph in copy.paragraphs if paragraph.text == f"{typed} is not safe.")
    assert [run.text for run in sentence.runs if run.bold] == ["not"]
    captions = [text for text, style in styles.items() if style == "Caption"]
    assert len(captions) == len(blocks_of(document, Table | Figure))
    assert len(copy.inline_shapes) == len(blocks_of(document, Figure))


def test_the_command_line_exports_for_word(tmp_path):
    command = [Path(sys.executable).with_name("riskportal"), "export", CASES / "guideline-1-cabin.json", "-o"]
    subprocess.run([*command, tmp_path / "cabin.docx"], check=True)
    assert "UNSIGNED COPY" in "".join(paragraph.text for paragraph in docx.Document(tmp_path / "cabin.docx").paragraphs)
    refused = subprocess.run([*command, tmp_path / "no/cabin.docx"], capture_output=True, text=True)
    assert refused.returncode == 2 and "No such file" in refused.stderr
