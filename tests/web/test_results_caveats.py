"""What a summary must say beside a verdict or a recommendation, for it not to mislead."""

import pytest

from assessments.engine import calculate
from assessments.findings.results import Findings
from assessments.findings.wording import against
from assessments.reports.chapters.front import summary
from assessments.reports.description import Paragraph, text_of
from assessments.reports.issue import Issue
from assessments.services import drafts, workflow
from tests.support.compound import hut, site
from tests.support.documents import example, sectioned

from .conftest import submitted


def findings(document):
    return Findings(document, calculate(document))


@pytest.mark.parametrize(
    ("high", "said"), [(1e-3, "unacceptable in 90%"), (1.25e-4, "tolerable or worse in 92%"), (1.5e-5, "")]
)
def test_a_verdict_says_when_most_samples_are_worse(high, said):
    """The risk is the P(H), which is even from 0 to `high`. The limits are 10⁻⁵ and 10⁻⁴."""
    ranged = {"value": 5e-6, "low": 0, "high": high, "distribution": "uniform"}
    words = findings(site({"slide": ranged}, [hut("hut", 1, slide=(1, 1))])).qualifications["individual"]
    assert said in words and ("of the samples" in words) == bool(said)


def test_a_recommended_option_that_is_no_longer_enough_is_said_everywhere(owner, reviewer):
    """The berm leaves 5% of an F of 0.005, under the limit of 6.1 × 10⁻⁴. At ten times that, it is over."""
    first = submitted(
        owner, example("guideline-1") | {"appraisal": {"recommended_option": "berm", "alarp_argument": "A"}}
    )
    assert "recommended_not_enough" not in first.content
    workflow.assign(reviewer.account, first, reviewer.account)
    workflow.request_changes(reviewer.account, first, "It is more frequent.")
    tenfold = {"annual_probability": {"value": 0.05, "basis": "Seen."}}
    drafts.change(owner.account, first.assessment, lambda data: data["hazards"][0].update(tenfold))
    drafts.confirm_conclusions(owner.account, first.assessment)
    said = "It leaves the societal risk unacceptable."
    assert all(said in owner.get(f"/assessments/{first.assessment_id}/{tab}/").text for tab in ("check", "options"))
    second = workflow.submit(owner.account, first.assessment)
    page = reviewer.get(second.get_absolute_url())
    assert said in page.text and page.follow("What changed").text.count("as recommended") == 2
    blocks = summary(Findings(second.frozen["document"], second.frozen["result"]), Issue(signer="Agency"))
    assert said in [text_of(each.words) for each in blocks if isinstance(each, Paragraph)][-1]


def test_a_section_says_how_much_of_it_is_at_a_place_where_people_stay():
    document = sectioned()
    spot = document["elements"][1]
    for exposure in spot["exposures"]:
        exposure |= {"spatial_probability": 1, "societal_spatial_probability": 1, "vulnerability": 1}
    said = " ".join(findings(document).about_the_sections)
    assert f"of the potential loss of life is at {spot['name']}, and not to people passing" in said
    assert "passing" not in " ".join(findings(document | {"elements": document["elements"][:1]}).about_the_sections)


def test_just_over_a_limit_is_not_at_it():
    assert [against(value, 1.2) for value in (1.224, 1.2, 1.2012)] == [
        "1.02 times the limit",
        "at the limit",
        "1.001 times the limit",
    ]
