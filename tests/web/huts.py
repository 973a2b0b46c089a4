"""Sites whose verdicts are plain, and the pages that judge them.

Each hut is always full, and always struck fatally, so F is P(H), N is its people, and individual risk is P(H) / 100.
Version 1 of the NPWS criteria has F unacceptable from 10⁻³ / N, for 10 people or more.
"""

STRICTER = {"existing-unacceptable_f": "1e-4", "existing-unacceptable_floor": "1e-6"}
MORE_OFTEN = "if the hazard is 2.5 times as frequent as estimated."  # from F N = 4 × 10⁻⁴ to 10⁻³


def huts(p_h, *people, subgroups=True, **more):
    def hut(index, count):
        person = {"key": f"p{index}", "name": f"Person {index}", "temporal_probability": 0.01 / (index + 1)}
        group = {"key": "all", "name": "All", "people": count, "temporal_probability": 1, "basis": "Bookings."}
        return {
            "key": f"hut{index}",
            "name": f"Hut {index}",
            "method": "static",
            "exposed_population": count,
            "basis": "Bunks.",
            "individual": person | {"basis": "Roster."},
            "subgroups": [group] * subgroups,
            "exposures": [{"hazard": "slide", "spatial_probability": 1, "vulnerability": 1, "basis": "In its path."}],
        }

    hazard = {"key": "slide", "name": "Slide", "kind": "landslide", "annual_probability": p_h}
    return {
        "format": "riskportal.assessment/1",
        "title": "Huts",
        "development": "existing",
        "description": "Made up.",
        "hazards": [hazard | {"description": "A slide.", "basis": "Mapped."}],
        "elements": [hut(*each) for each in enumerate(people)],
        "certainty": "low",
        "certainty_basis": "Made up.",
        "conclusions": "None.",
        "recommendations": "None.",
        "departures": "None.",
        **more,
    }


def form(administrator, answers, button, key="npws"):
    page = administrator.get(f"/criteria/{key}/")
    return page.save(answers | {"origin": f"After: {page.value('origin')}"}, button)


def rows(page):
    """The words of each row, by its site."""
    found = ([" ".join(" ".join(cell.itertext()).split()) for cell in row] for row in page.tree.xpath("//tbody/tr"))
    return {next(cell for cell in cells if not cell.isdigit()).split()[0]: " | ".join(cells) for cells in found}


def notices(page):
    return " ".join(
        " ".join(each.text_content() for each in page.tree.xpath('//*[contains(@class, "notice")]')).split()
    )
