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
from assessments.reports.chapters import appendices, describe
from assessments.reports.description import Band, Figure, Paragraph, Prose, Table, text_of
from assessments.reports.issue import Issue
from tests.support.documents import CASES, example, large, many_hazards
from tests.support.printed import as_pdf, pages_of, poppler
from tests.support.processes import need

CLIFF = json.loads((CASES.parent / "faults/cliff-track.json").read_text())
SHELTER = json.loads((CASES.parent / "faults/track-and-shelter.json").read_text())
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


def test_a_verdict_gives_the_real_margin_on_the_frequencies():
    """Example 1 has F = P(H) at N = 4 × 3600 / 8760, where the limit is 10⁻³ / N = 6.083 × 10⁻⁴."""
    document = example(bare=True)
    document["hazards"][0]["annual_probability"] = 5.55e-4
    (entry,) = (each for each in calculate(document)["depends_on"] if each["risk"] == "societal")
    assert entry["code"] == "all_frequencies"
    assert entry["message"] == "Unacceptable if the hazard is 1.1 times as frequent as estimated."


@pytest.mark.parametrize(("repeats", "is_whole"), [(400, True), (900, False)])
def test_the_summary_keeps_the_opening_of_long_conclusions(repeats, is_whole):
    text = "Keep it closed.\r\n\r\n## Why\r\n\r\n" + "It moves. " * repeats
    document = example(bare=True) | {"conclusions": text}
    summary, *chapters = describe(document, calculate(document), ISSUE).chapters
    assert Prose(text if is_whole else "Keep it closed.") in summary.blocks
    (number,) = (each.number for each in chapters if each.title.startswith("Conclusions"))
    said = " ".join(text_of(each.words) for each in summary.blocks if isinstance(each, Paragraph))
    assert (f"The conclusions continue in section {number}" in said) != is_whole


def test_the_summary_says_that_a_verdict_may_be_understated_and_tables_name_people():
    summary = describe(SHELTER, calculate(SHELTER), ISSUE).chapters[0]
    assert "societal verdict may be understated" in text_of(summary.blocks[1].words)
    tables = str([rows_of(table) for table in blocks_of(SHELTER, Table)])
    assert "to Ranger" in tables and "someone else" not in tables and "for information" not in tables
    # 60,000 and 500 a year for 30 years at 5%, whose annuity is 15.372.
    berm = next(each for each in calculate(SHELTER)["options"].values() if each["name"] == "Deflection berm")
    assert berm["discounted_lives_saved"] == pytest.approx(berm["pll_saved"] * 15.372, rel=1e-4)
    assert "as a present value" in tables and "when discounted" in tables
    said = " ".join(text_of(each.words) for each in blocks_of(SHELTER, Paragraph))
    assert "None of the ranges affects the individual risk," in said


def test_the_pdf_keeps_a_sentence_whole_and_a_list_as_typed(tmp_path):
    document = SHELTER | {"description": "a) Survey it"}
    text = " ".join(pages_of(content := pdf.render(document, calculate(document), ISSUE), tmp_path))
    assert "a) Survey it" in text
    assert b"The worst hazard is Gully" in subprocess.check_output([need("pdftotext"), "-", "-"], input=content)


def test_pictures_are_captioned_and_a_drawing_has_a_page_to_itself_at_the_end(tmp_path):
    sizes = {"a" * 64: (300, 400), "b" * 64: (300, 400), "c" * 64: (1400, 1000)}

    def jpeg(sha256):
        Image.new("RGB", sizes[sha256], "grey").save(file := io.BytesIO(), "JPEG")
        return file.getvalue()

    photographs = [
        {"key": "a", "sha256": "a" * 64, "hazard": "debris-flow"},
        {"key": "b", "sha256": "b" * 64, "hazard": "debris-flow", "caption": "The fan"},
        {"key": "c", "sha256": "c" * 64, "kind": "drawing", "caption": "Site plan"},
    ]
    document = example("guideline-1", bare=True) | {"photographs": photographs}
    arguments = document, calculate(document), ISSUE, jpeg
    for content in (pdf.render(*arguments), as_pdf(word.render(*arguments), tmp_path)):
        pages = pages_of(content, tmp_path)
        assert any("Photograph 1. Debris flow" in page and "Photograph 2. The fan" in page for page in pages)
        assert "Drawing 1. Site plan. Fitted to the page" in pages[-1] and "Table" not in pages[-1]


def test_symbols_are_explained_and_no_two_tables_share_a_caption():
    tables = blocks_of(CLIFF, Table)
    assert len({table.caption for table in tables}) == len(tables)
    note = text_of(next(table for table in tables if table.caption == "The hazards at Track").note)
    assert "Length of track impacted, d" in note
    said = " ".join(text_of(each.words) for each in blocks_of(CLIFF, Paragraph))
    assert "Chapter 2 has notes" in said and "Section 2 has" not in said  # which would be the track's


def appendices_of(document):
    """The words of the inputs and of the working."""

    def words(block):
        if isinstance(block, Table):
            cells = (cell for row in block.rows for cell in ([row.words] if isinstance(row, Band) else row))
            return " ".join([block.caption, *map(text_of, cells)])
        return text_of(block.words) if isinstance(block, Paragraph) else ""

    chapters = {each.title: each.blocks for each in describe(document, calculate(document), ISSUE).chapters}
    return [" ".join(map(words, chapters[title])) for title in ("Inputs and their basis", "Working")]


def row_of_huts():
    """A ranger has most risk in all, and most of that at Hut 3. Hut 9's own person has more than that one share.

    Hut 7 has by far the most people.
    """
    document = large(hazards=40, elements=12, reaching=40, options=12)
    for hut in document["elements"][3::2]:
        hut["exposures"] = document["elements"][1]["exposures"]
    for index, time in ((1, 0.2), (3, 0.3), (5, 0.2)):
        document["elements"][index]["individual"] = {"key": "ranger", "name": "Ranger", "temporal_probability": time}
    document["elements"][9]["individual"]["temporal_probability"] = 0.5
    document["elements"][7]["subgroups"][0]["people"] = 900
    return document


def test_a_report_that_has_room_prints_every_element():
    for text in appendices_of(large(hazards=40, elements=4, reaching=40, options=2)):
        assert set(re.findall(r"at (?:Hut|Track) (\d+)", text)) == set("0123") and "too large" not in text


def test_one_that_is_too_large_keeps_the_worst_elements_and_every_option(monkeypatch):
    monkeypatch.setattr(appendices, "ROOM", 1_450)
    stated, worked = appendices_of(row_of_huts())
    for text in (stated, worked):
        assert "This appendix has 2 of the 12 elements at risk" in text and "no room" not in text
        assert set(re.findall(r"[Hh]azards at (\w+ \d+)", text)) == {"Hut 3", "Hut 7"}
        assert len(set(re.findall(r"Option: Scaling \d+", text))) == 12
    together, _, options = worked.partition("All elements together")[2].partition("Option:")
    assert together.count("or more deaths") == 2 and "Cost per life saved" in options
    assert "afterwards" not in options and "Deaths a year left" not in options


def test_a_sample_of_a_long_curve_keeps_its_whole_deaths():
    tables = blocks_of(large(hazards=40, elements=12, reaching=40, options=0), Table)
    (table,) = (each for each in tables if each.caption == "The points of the F-N curve")
    assert "These are" in table.note and {"1", "2", "3", "4", "5"} <= {row[0] for row in rows_of(table)}


def test_an_appendix_that_is_still_too_long_says_that_it_stops(monkeypatch):
    monkeypatch.setattr(appendices, "ROOM", 60)
    for text in appendices_of(row_of_huts()):
        assert text.endswith("no room for the rest, which riskportal shows.") and text.count("Zone") < 40
