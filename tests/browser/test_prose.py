"""Writing a long text with the buttons, the keyboard and the clipboard."""

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("prose")]


def item(level, mark, words):
    return f"""<p class=MsoListParagraphCxSpMiddle style='text-indent:-18.0pt;mso-list:l0 level{level} lfo1'><![if
        !supportLists]><span style='font-family:Symbol'><span style='mso-list:Ignore'>{mark}<span
        style='font:7.0pt "Times New Roman"'>&nbsp;&nbsp; </span></span></span><![endif]>{words}<o:p></o:p></p>"""


PASTES = {
    # In the manner of Word on the desktop.
    f"""<style>p.MsoNormal {{margin: 0}}</style><h2><b>Works</b></h2><p class=MsoNormal>Keep it <b>closed </b><b>until
    then</b>: 10<sup>-4</sup>, un<b>safe</b>.</p><p>&nbsp;</p>{item(1, "1.", "Scale")}{item(2, "o", "By <b>rope</b>")}
    {item(2, "b.", "&lt;i&gt;")}{item(1, "2.", "Mesh")}""": (
        "## Works\n\nKeep it **closed until then**: 10⁻⁴, unsafe.\n\n1. Scale\n  - By **rope**\n  b) <i>\n2. Mesh"
    ),
    # Of editors in a browser.
    """<b style="font-weight:normal"><ol start=3><li><p><span style="font-weight:700">Bolt</span> it</p>
    <ul><li>twice</li></ul></li><li>Inspect<br>yearly</li></ol></b>""": (
        "3. **Bolt** it\n  - twice\n4. Inspect\n  yearly"
    ),
    # What only the formatting says.
    """<p><s>closed</s> <del>shut</del><span style='display:none;mso-hide:all'>secret</span>open: 75 <span
    style='font-family:Symbol'>m</span>m, <font face=Symbol>f ³</font> 32<sup>o</sup>, 10<sup>-</sup><sup>4.5</sup>,
    R<sub>LOL</sub>, J<sub>2</sub>, 2<sup>nd</sup>, <a href="https://example.org/a">AGS</a></p>""": (
        "open: 75 µm, φ ≥ 32°, 10^(-4.5), R_(LOL), J₂, 2nd, AGS (https://example.org/a)"
    ),
    "<table><tr><td>10<sup>-4</sup></td><td><s>a</s>b</td></tr></table>": "10⁻⁴\tb",
    "<table><tr><td><b>a</b></td><td>b</td></tr></table>": "plain",
}
COPY = """html => navigator.clipboard.write([new ClipboardItem({"text/html": html, "text/plain": "plain"})])"""


@pytest.fixture
def writing(person):
    engineer = person("practitioner")
    engineer.go("/examples/guideline-1/")
    with engineer.page.expect_navigation():
        engineer.page.locator("main form button").first.click()
    engineer.go(f"/assessments/{engineer.page.url.split('/')[4]}/edit/conclusions/")
    return engineer, engineer.page.locator("#id_recommendations"), engineer.page.locator("#field_recommendations")


def test_the_buttons_type_marks_that_undo_takes_back(writing):
    engineer, box, field = writing
    keys = engineer.page.keyboard
    box.fill("Close it\nSurvey it")
    keys.press("Control+a")
    for pressed, text in (
        ("Numbered list", "1. Close it\n2. Survey it"),
        ("Bold", "1. **Close it**\n2. **Survey it**"),
        ("List", "- **Close it**\n- **Survey it**"),
        ("List", "**Close it**\n**Survey it**"),
    ):
        field.get_by_role("button", name=pressed, exact=True).click()
        assert box.input_value() == text
    for _ in range(3):
        keys.press("Control+z")
    assert box.input_value() == "1. Close it\n2. Survey it"

    keys.press("Control+End")
    keys.type("\nMesh")
    for key in ("Control+b", "End", "Enter", "Enter", *"Later", "Tab", "End", "ArrowLeft", "Enter"):
        keys.press(key)
    assert box.input_value() == "1. Close it\n2. Survey it\n3. **Mesh**\n\n## Later"
    for key in ("Tab", "ArrowRight", "Space"):
        keys.press(key)
    preview = engineer.page.get_by_role("region", name="Preview of Recommendations")
    expect(preview.locator("ol li b")).to_have_text("Mesh")
    box.press("!")
    expect(preview.get_by_role("heading")).to_have_text("Later!")
    engineer.seen.clear()
    engineer.look()


def test_a_paste_keeps_its_lists_and_bold(writing):
    engineer, box, _ = writing
    engineer.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    for html, text in PASTES.items():
        box.fill("")
        box.press_sequentially("So\n")
        engineer.page.evaluate(COPY, html)
        box.press("Control+v")
        assert box.input_value() == f"So\n{text}"
        box.press("Control+z")
        assert box.input_value() == "So\n"
    engineer.look()
