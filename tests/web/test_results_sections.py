"""The results of a job with many hazards: its worst section, and its answers and working as rows."""

import pytest

from assessments.drafts.answers import groups
from assessments.engine import best_estimate
from assessments.findings import answer_tables, working_tables
from assessments.findings.results import Findings
from assessments.findings.terminal import summary
from assessments.services import comments
from tests.engine.test_sections import at, site
from tests.support.documents import ALL_METHODS, answered, example, fault, generated, sectioned

from .conftest import start, submitted


def findings(document):
    return Findings(document, best_estimate(document))


def words(page, path):
    return [" ".join(each.text_content().split()) for each in page.tree.xpath(path)]


def test_the_worst_in_total_is_told_from_the_worst_for_its_length():
    found = findings(site(at(0, 1000, "Long", 6e-6), at(1000, 1100, "Short", 3e-6), {"annual_probability": 1e-6}))
    assert found.worst_section == (
        "Long is the worst, with 60% of the potential loss of life and 60% of the individual risk."
    )
    by_length, unplaced = found.about_the_sections
    assert by_length.startswith("Metre for metre, Short is the worst, with a potential loss of life of 3.0 × 10⁻⁶")
    assert unplaced.startswith("One hazard is in no section, and holds 10%")
    assert "Not drawn: 1 hazard with no chainage, holding 10%" in found.section_caption
    long, short = found.section_charts[1].series
    assert [max(y for _, y in bar.points) for bar in (long, short)] == pytest.approx([6e-7, 3e-6], rel=1e-4)


def test_ties_and_sites_with_no_risk_name_no_false_winner():
    tied = findings(site(at(0, 1, "A"), at(1, 2, "B"), at(2, 3, "C", 0)))
    assert tied.worst_section.startswith("A and B are equally the worst, each with 50%")
    safe = findings(site(at(0, 1, "A", 0), at(1, 2, "B", 0)))
    assert safe.worst_section == "No section holds any risk." and not safe.section_charts


def test_a_long_list_leads_with_the_worst_and_still_adds_to_the_whole():
    leading = findings(site(*(at(n, n + 1, f"S{n}", (n + 1) * 1e-9) for n in range(20)), {})).leading_sections
    assert [row["name"] for row in leading["rows"]] == [*(f"S{n}" for n in range(12, 20)), "In no section"]
    assert leading["others"]["name"] == "The other 12"
    assert leading["others"]["pll_share"] == pytest.approx(78 / 210.001)


def test_the_terminal_names_the_worst_section_and_says_how_it_was_found():
    text = summary(document := fault("cliff-track"), best_estimate(document))
    assert "Section 6 is the worst for potential loss of life" in text and "grouped by their names" in text


@pytest.mark.parametrize("seed", range(6))
def test_rows_lose_no_answer_and_no_line_of_working(seed):
    document = answered(generated(seed, ALL_METHODS, hazards=4, elements=3), seed)
    document["hazards"].append(document["hazards"][0] | {"key": "unreached"})
    found = findings(document)
    rows = answer_tables.rows_of(found.groups)
    assert sorted(id(group) for row in rows for group in row.groups) == sorted(map(id, found.groups))
    shown = []
    for block in working_tables.in_tables(found.working, found.result):
        shown += [row.section for row in block["table"].rows] if "table" in block else [block["section"]]
        assert "table" not in block or all(len(r.pairs) == len(block["table"].columns) for r in block["table"].rows)
    assert sorted(map(id, shown)) == sorted(map(id, found.working))


def test_a_row_stands_under_its_own_equation_and_names_stay_text(owner):
    document = sectioned()
    for hazard in document["hazards"][15:18]:
        hazard["section"] = "<b>Gap</b>"
    page = owner.get(f"/assessments/{start(owner, document).pk}/results/")
    assert "<b>Gap</b> is the worst for" in page.text and b"<b>Gap" not in page.content
    # Equation 2: 2 × 104 × 0.2² × 1.6e-7 / 2; and equation 8 for walkers, 36,000 × 2 × 0.2² × 1.6e-7 / 2.5.
    risk, walkers, *_ = words(page, "//section[h3='Hazards at Track, by equation 2']//tbody/tr[1]/td")
    assert risk.endswith("= 6.656 × 10⁻⁷") and walkers == "1.843 × 10⁻⁴"
    assert len(page.tree.xpath("//*[@id='working']//tbody/tr")) == 29


def test_the_reviewer_can_reach_and_comment_on_every_answer(owner, reviewer):
    revision = submitted(owner, sectioned())
    thread = comments.start(reviewer.account, revision, "elements.track.exposures.s4-1.length_m", "Measured?")
    tree = reviewer.get(revision.get_absolute_url()).tree
    ids = tree.xpath("//@id")
    assert len(ids) == len(set(ids)) and {link[1:] for link in tree.xpath("//a/@href[starts-with(., '#')]")} <= set(ids)
    commentable = {link.partition("?on=")[2] for link in tree.xpath("//a[@class='comment']/@href")}
    assert {answer.address for group in groups(revision.frozen["document"]) for answer in group.given} <= commentable
    assert tree.xpath(f"//details[@open]//*[@id='thread-{thread.pk}']")
    assert ids.index("conclusions") < ids.index("sections") < ids.index("inputs")


def test_example_1_has_nothing_to_unfold(owner, reviewer):
    revision = submitted(owner, example(bare=True))
    pages = [owner.get(f"/assessments/{revision.assessment_id}/{page}/") for page in ("results", "check")]
    for page in (*pages, reviewer.get(revision.get_absolute_url())):
        assert not page.tree.xpath("//*[@id='sections' or contains(@class, 'rows') or contains(@class, 'folded')]")


def test_a_result_stored_without_subtotals_shows_none():
    result = best_estimate(document := sectioned())
    old = Findings(document, {name: result[name] for name in result.keys() - {"sections", "sizes", "chainage"}})
    assert not (old.sections or old.size_rows or old.worst_section) and "Sections" not in summary(document, old.result)


def test_a_table_in_the_working_scrolls_under_its_own_name(owner):
    assessment = start(owner, example("hillside", bare=True))
    page = owner.get(f"/assessments/{assessment.pk}/results/")
    assert "Each zone's share" in page.tree.xpath("//*[@id='working']//*[@class='scroll']/@aria-label")
