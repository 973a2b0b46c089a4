import pytest

from assessments.examples.sites import WORKSHEET
from assessments.findings.prose import as_html, as_line
from assessments.services import workflow
from tests.support.documents import example

from .conftest import edit, start


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("One\r\ntwo\n\n\nthree", "<p>One<br>two</p><p>three</p>"),
        ("## Works\nDo **this** (**now**).", "<h4>Works</h4><p>Do <b>this</b> (<b>now</b>).</p>"),
        ("Do:\n- a\n  more\n* b\nThen", "<p>Do:</p><ul><li>a<br>more</li><li>b</li></ul><p>Then</p>"),
        ("3. a\n\n7) b", '<ol start="3"><li value="3">a</li><li value="7">b</li></ol>'),
        (
            "1. a\n  b) c\n- d",
            '<ol start="1"><li value="1">a<ol type="a" start="2"><li value="2">c</li></ol></li></ol>'
            "<ul><li>d</li></ul>",
        ),
        ("·\ta\no\tb\n\uf0b7\tc", "<ul><li>a<ul><li>b</li></ul></li><li>c</li></ul>"),  # Word's plain text
        ("**<script>x</script>**", "<p><b>&lt;script&gt;x&lt;/script&gt;</b></p>"),
    ],
)
def test_the_marks(text, html):
    assert as_html(text) == html


@pytest.mark.parametrize(
    "text",
    [
        "# of falls",
        "#3 gully",
        "2019. A wet year",
        "1.5 m blocks",
        "-5 degrees",
        "2 * 3 * 4 and 10**-3 or 10**-4",
        "P_H and _x_ and `y` \\ ** z",
        "![plan](plan.png) [notes](notes.txt) https://example.org",
    ],
)
def test_anything_else_stays_as_typed(text):
    assert as_html(text) == f"<p>{text}</p>" and as_line(text) == text


def test_a_row_has_the_words_without_the_marks():
    assert as_line("## Counts\n- **two**\n  falls\n2. next\nb) last") == "Counts • two falls 2. next b) last"


def test_every_long_text_is_formatted_and_whole(owner, reviewer):
    def text(name):
        return f"- **{name}** <i>\n\n{'Long. ' * 1000}End of {name}"

    document = example() | {"worksheet": [WORKSHEET[0] | {"action": text("action")}], "title": "1. **Title**"}
    document |= {name: text(name) for name in ("description", "departures", "conclusions", "recommendations")}
    document |= {"appraisal": {"alarp_argument": text("alarp")}}
    hazard, element = document["hazards"][0], document["elements"][0]
    document["hazards"] = [hazard | {"annual_probability": {"value": 0.005, "basis": text("basis")}}]
    document["elements"] = [element | {"basis": text("note")}]
    assessment = start(owner, document)
    revision = workflow.submit(owner.account, assessment)
    workflow.request_changes(reviewer.account, revision, text("decision"))
    answers, url = "description departures conclusions recommendations alarp basis note", assessment.get_absolute_url()
    for page, names in (
        (owner.get(f"{url}check/"), answers),
        (owner.get(f"{url}options/"), "alarp"),
        (owner.get(url), "decision"),
        (reviewer.get(revision.get_absolute_url()), f"{answers} action decision"),
    ):
        assert set(page.tree.xpath('//*[@class="formatted"]/ul/li/b/text()')) == set(names.split()), page.url
        assert all(f"End of {name}" in page.text for name in names.split())
        assert "1. **Title**" in page.text and not page.tree.xpath('//*[@class="formatted"]//i')


def test_the_preview(owner):
    page = edit(owner, start(owner), "hazards.debris-flow")
    assert page.tree.xpath("//textarea[@data-preview]/@name") == ["description"]
    assert not page.tree.xpath("//textarea[not(@data-prose)]")
    (url,) = page.tree.xpath("//@data-preview")
    assert b"<ul><li><b>a</b> &lt;img src=x&gt;</li></ul>" in owner.post(url, {"text": "- **a** <img src=x>"}).content
    assert owner.post(url).text == "Nothing is written yet."
    assert owner.post(url, {"text": "x" * 20_001}).text == "The text has 20,001 characters; the limit is 20,000"
