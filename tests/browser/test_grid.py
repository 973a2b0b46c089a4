"""The usual job, entered in the grid; and the grid as a spreadsheet."""

import json

import pytest
from playwright.sync_api import expect

from tests.support.documents import sectioned

from .driving import PHONE

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("grid")]
MADE_UP = "Made up for this case."


def test_the_cliff_track_from_nothing_in_12_pages_and_40_clicks(person):
    engineer, job, clicks, pages = person("practitioner", audited=False), sectioned(), [], ["projects"]
    engineer.page.expose_function("clicked", lambda: clicks.append(1))
    engineer.page.add_init_script("addEventListener('pointerdown', () => clicked(), true)")
    engineer.go("/")
    engineer.page.on("load", lambda page: pages.append(page.url))
    sizes = [exposure["length_m"] for exposure in job["elements"][0]["exposures"]]
    hazards = [
        (h["section"], h["chainage_from_m"], h["chainage_to_m"], "Rockfall", size, h["annual_probability"])
        for h, size in zip(job["hazards"], sizes, strict=True)
    ]

    def type_in(answers, button="Save and continue"):
        clicks.extend(value for value in answers.values() if isinstance(value, str))  # to reach each box
        engineer.answer(answers, button)

    engineer.press("New assessment")
    type_in({"Park": "Cliff Park", "Site": "Ledge walk", "Existing": True}, "Start")
    engineer.press("the grid")
    engineer.paste(engineer.cell("hazards", 1, "section"), hazards)
    notes = [("Basis", "Description"), *[(MADE_UP, "Blocks detach from the cliff.")] * 27]
    engineer.paste(engineer.cell("hazards", 1, "basis"), notes)
    engineer.press("Save and continue")
    type_in({"Name of the element": "Track", "Mobile": True, "Exposed population": "30,000"})
    people = [
        ("Ranger", "", 104, 2),
        ("Walkers", 1, "36,000", 2.5),
        ("Families", 4, 5000, 2),
        ("Schools", 25, 160, 1.5),
    ]
    engineer.paste(engineer.cell("people", 1, "name"), [(*each, MADE_UP) for each in people])
    # 2 a year × 104 traverses × 0.2² m² × 1.6e-7 / 2 km/h
    engineer.sees("6.7 × 10⁻⁷", within="[data-table=hazards] tbody tr:first-child")
    engineer.press("Save and add an element")
    engineer.control("Untick all").click()
    reached = {"Section 9, 1 m rocks": True, "Section 9, 3 m rocks": True}
    type_in({"Name of the element": "Picnic spot", "Static": True, "Exposed population": "9000", **reached})
    people = [("Ranger", "", 0.5, 52, "", MADE_UP), ("Picnickers", 6, 3, 250, "", MADE_UP)]
    engineer.paste(engineer.cell("people", 1, "name"), people)
    impacts = [("P(S:H)", "V", "Basis"), (0.002, 0.5, MADE_UP), (0.006, 0.5, MADE_UP)]
    engineer.paste(engineer.cell("hazards", 1, "spatial_probability"), impacts)
    engineer.press("Save and continue")
    type_in({"I confirm": True})

    # By hand: 104 / 2 × (1.6e-7 × 0.2² × ΣP₀.₂ + 8e-8 × (ΣP₁ + 3 ΣP₃)) on the track, and P × P(S:H) × 26 / 8760 × V.
    small, middling, large = (sum(row[5] for row in hazards[first::3]) for first in range(3))
    risk = 52 * (1.6e-7 * 0.04 * small + 8e-8 * (middling + 3 * large))
    risk += (hazards[-2][5] * 0.002 + hazards[-1][5] * 0.006) * 26 / 8760 * 0.5
    assert engineer.page.url.endswith("/results/")
    engineer.sees(f"{risk * 1e5:.1f} × 10⁻⁵ a year", "Unacceptable")
    assert len(pages) <= 12 and 20 < len(clicks) <= 40, (pages, len(clicks))
    entered = engineer.page.request.get(engineer.page.url.replace("results/", "document.json")).json()
    assert [(h["name"], h["annual_probability"]) for h in entered["hazards"]] == [
        (h["name"], h["annual_probability"]) for h in job["hazards"]
    ]
    assert [each["individual"]["key"] for each in entered["elements"]] == ["ranger", "ranger"]
    assert [group["traverses_per_year"] for group in entered["elements"][0]["subgroups"]] == [36_000, 5000, 160]


def test_the_grid_behaves_as_a_spreadsheet(person):
    engineer = person("practitioner", audited=False)
    page, keys = engineer.page, engineer.page.keyboard

    def cell(row, field):
        return engineer.cell("hazards", row, field)

    def column(field, rows=3):
        return [cell(row, field).input_value() for row in range(1, rows + 1)]

    def risk(row):
        return page.locator("[data-table=hazards] tbody tr:visible .risk").nth(row - 1)

    def press(*chords):
        for chord in chords:
            keys.press(chord)

    for link in ("Cliff-base track", "Grid"):
        engineer.press(link)
    cell(1, "size_m").click()
    press("ArrowRight", "4", "Enter")
    expect(risk(1)).to_have_text("1.3 × 10⁻⁶")
    expect(cell(2, "annual_probability")).to_be_focused()
    keys.type("often")
    engineer.sees("“often” is not a number", within="td.error")
    expect(risk(2)).to_have_text("")
    engineer.sees("Correct the red cells", within="#grid-running")
    press("Escape", "ArrowUp", "Shift+ArrowDown", "Shift+ArrowDown", "Control+d")
    assert column("annual_probability", 4) == ["4", "4", "4", "0.8"]
    press("Control+z")
    assert column("annual_probability") == ["4", "0.1", "0.01"]
    press("Control+z")
    expect(risk(1)).to_have_text("6.7 × 10⁻⁷")
    press("Control+y", "F2", "ArrowLeft", "1", "Tab")
    assert column("annual_probability", 1) == ["14"]

    page.get_by_label("Filter the rows").fill("3 m rocks")
    engineer.sees("Showing 9 of 27 rows", within="#grid-status")
    cell(1, "presence_factor").click()
    press("Control+Shift+ArrowDown")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("navigator.clipboard.writeText('50%')")
    press("Control+v")
    page.get_by_label("Filter the rows").fill("")
    assert column("presence_factor", 6) == ["", "", "50%"] * 2

    tools = page.locator("[data-table=hazards]")
    cell(2, "section").click()
    engineer.control("Duplicate", tools).click()
    engineer.sees("Another hazard is already called", within="td.error")
    cell(3, "size_m").click()
    press("2", "Enter")
    expect(cell(3, "name")).to_have_attribute("placeholder", "Section 1, 2 m rocks")
    expect(risk(3)).to_have_text("8.3 × 10⁻⁷")  # 0.1 × 104 × 2 m × 8e-8 / 2
    engineer.control("Delete", tools).click()  # the row below, where Enter left the cursor
    cell(1, "section").click()
    press("Shift+ArrowRight", "Shift+ArrowDown", "Control+c")
    assert page.evaluate("navigator.clipboard.readText()") == "Section 1\t0\nSection 1\t0"
    engineer.control("Annual probability", tools).click()
    assert float(column("annual_probability")[0]) == min(h["annual_probability"] for h in sectioned()["hazards"])
    page.get_by_label("Filter the rows").fill("Section 1")
    engineer.open("People")
    engineer.audited = True
    engineer.look()
    with page.expect_navigation():
        cell(1, "section").press("Control+s")
    saved = page.request.get(page.url.partition("grid/")[0] + "document.json").json()
    assert [(h["name"], h["annual_probability"]) for h in saved["hazards"][:4]] == [
        ("Section 1, 0.2 m rocks", 14),
        ("Section 1, 1 m rocks", 0.1),
        ("Section 1, 2 m rocks", 0.1),
        ("Section 2, 0.2 m rocks", 0.8),
    ]
    assert json.dumps(saved).count('"presence_factor": 0.5') == 8
    engineer.press("Add sections")


def at_the_grid(person, **options):
    engineer = person("practitioner", audited=False, **options)
    for link in ("Cliff-base track", "Grid"):
        engineer.press(link)
    return engineer


def test_a_heading_in_another_unit_is_left_out_and_named(person):
    engineer = at_the_grid(person)
    engineer.open("People")

    def pasted(table, field, *lines):
        cell = engineer.cell(table, 2, field)
        cell.fill("7")
        engineer.paste(cell, lines)
        return cell.input_value()

    others = {
        ("hazards", "size_m"): ["Size (mm)", "Size mm", "size_mm", "Size [cm]", 'Size (")', "Size (m²)", "Girth (mm)"],
        ("hazards", "length_m"): ["Length (mm)", "d (mm)"],
        ("hazards", "chainage_to_m"): ["To (km)", "Chainage to (mm)"],
        ("hazards", "annual_probability"): ["P(H) %", "Annual probability (‰)", "Annual probability (years)"],
        ("people", "speed_kmh"): ["Speed (m/s)"],
    }
    for (table, field), headings in others.items():
        for heading in headings:
            assert pasted(table, field, [heading], [300]) == "7", heading
            engineer.sees("Nothing was pasted", heading, within="#grid-status")
    for heading in ("Size", "Size (m)", "size_m", "SIZE, m", "Size in m"):
        assert pasted("hazards", "size_m", [heading], [3]) == "3", heading
    assert pasted("hazards", "size_m", ["Section", "Kind", "Size (mm)"], ["Creek", "rock", 300]) == "7"
    assert pasted("hazards", "size_m", ["Section", "Size"], ["", "(mm)"], ["Gully", 300]) == "7"
    expect(engineer.cell("hazards", 2, "section")).to_have_value("Gully")
    assert pasted("hazards", "basis", ["From the log"], ["2019 survey"]) == "From the log"
    assert pasted("people", "name", ["Name", "Traverses (a day)", "Speed (mph)"], ["Runners", 9, 6]) == "Runners"
    engineer.sees("Traverses (a day), Speed (mph)", within="#grid-status")
    assert pasted("people", "traverses_per_year", ["n", "N"], [900, 2]) == "900"
    assert pasted("people", "traverses_per_year", ["Traverses (per year)"], [800]) == "800"


@pytest.mark.parametrize("touch", [False, True])
def test_only_a_double_click_or_a_second_tap_edits_within_a_cell(person, touch):
    engineer = at_the_grid(person, touch=touch)
    keys, (first, second) = engineer.page.keyboard, (engineer.cell("hazards", row, "size_m") for row in (1, 2))
    first.click()
    keys.type("0.8\n")
    second.tap() if touch else second.click()
    keys.type("2")
    expect(second).to_have_value("2")
    for _ in range(2 * touch):
        first.tap()
    if not touch:
        first.dblclick()
    keys.type("5")
    expect(first).to_have_value("0.85")


def test_the_filter_a_shared_basis_and_the_columns_out_of_sight(person):
    engineer = at_the_grid(person)
    page = engineer.page
    page.set_viewport_size({"width": 1440, "height": 900})
    beyond = page.locator("[data-table=hazards] .beyond button")
    expect(beyond).to_have_text("Basis, Description →")
    beyond.click()
    expect(beyond).to_be_hidden()
    for wanted, found in (
        ("Section 1, Section 2", "0 of 27 rows. A comma"),
        ("Section 2 or Section 3 and 3 m", "2 of"),
    ):
        page.get_by_label("Filter the rows").fill(wanted)
        engineer.sees(f"Showing {found}", within="#grid-status")
    engineer.open("One basis for several rows")
    engineer.fill({"For the ticked rows": "Mapped."})
    page.locator("[data-table=hazards] [data-tick-all]").check()
    with page.expect_navigation():
        page.keyboard.press("Control+s")
    assert [engineer.cell("hazards", row, "basis").input_value() == "Mapped." for row in range(4, 10)] == [0, 0, 1] * 2


def test_without_a_script_enter_filters_and_saves_nothing(person):
    engineer = at_the_grid(person, javascript=False)
    engineer.cell("hazards", 1, "size_m").fill("0.45")
    engineer.page.get_by_label("Filter the rows").fill("Section 6")
    with engineer.page.expect_navigation():
        engineer.page.keyboard.press("Enter")
    expect(engineer.cell("hazards", 1, "section")).to_have_value("Section 6")
    expect(engineer.page.locator(".grid-foot .caution")).to_be_visible()
    assert (
        '"size_m": 0.45'
        not in engineer.page.request.get(engineer.page.url.partition("grid/")[0] + "document.json").text()
    )


def test_a_phone_keeps_a_rows_name_and_risk_beside_its_values(person):
    engineer = at_the_grid(person, viewport=PHONE)
    engineer.cell("hazards", 1, "name").click()
    expect(engineer.cell("hazards", 1, "section")).to_be_in_viewport(ratio=0.9)
    engineer.cell("hazards", 1, "vulnerability").click()
    for each in (engineer.cell("hazards", 1, "name"), engineer.page.locator(".risk").first):
        expect(each).to_be_in_viewport(ratio=0.9)
