"""A terrain study in the portal, on a 45° ramp whose rocks roll straight east and stop 75 m from where they start."""

import io
import tempfile
from pathlib import Path

from assessments.models import Assessment, Terrain
from assessments.services import drafts, projects
from tests.support.terrain import ground, ramp, write

from .conftest import draft, work

STRAIGHT = {"normal": 0, "tangential": 1, "rolling": 0.4, "scatter": 0}
BAND = [[-32, -40], [-28, -40], [-28, 40], [-32, 40]]
PARTS = {
    "places": [
        {"key": "track", "name": "Track", "line": [[10, -20], [10, 90]], "section_m": 40},
        {"key": "hut", "name": "Hut", "area": [[20, -10], [26, -10], [26, 10], [20, 10]]},
    ],
    "rockfall": [{"key": "blocks", "name": "Blocks", "sources": {"area": BAND}, "rocks": 20_000, "ground": STRAIGHT}],
}


def upload(content, name):
    file = io.BytesIO(content)
    file.name = name
    return file


def grid_file(height=None, crs=None, name="ramp.tif", transform=None, **more):
    grid = ground(height or ramp(45), **more)
    with tempfile.TemporaryDirectory() as folder:
        return upload(write(Path(folder, name), grid.z, transform or grid.transform, crs).read_bytes(), name)


def page_of(user, project=None):
    project = project or projects.for_site(user.account, {"park": "Park", "name": "Site"})
    return user.get(f"/projects/{project.pk}/terrain/")


def with_grid(user, file=None, **answers):
    page = page_of(user)
    page = user.get(f"{page.url}grid/").save({"upload": file or grid_file(), **answers})
    work()
    return user.get(page.url)


def run(user, **parts):
    """With these parts in place of its own."""
    held = Terrain.objects.get(project__organisation=user.account.organisation)
    held.study |= parts
    held.save()
    page_of(user).save(button="Run the study")
    work()
    return page_of(user)


def studied(user, **parts):
    with_grid(user)
    return run(user, **PARTS | parts)


def used(user, key="blocks", assessment=None, kind="rockfall", **answers):
    page = user.get(f"{page_of(user).url}{kind}/{key}/use/?assessment={assessment.pk if assessment else ''}")
    first = {"classes__0__size_m": "0.5", "classes__0__events": "2 (1 to 4)", "basis": "Scars."}
    first = first if kind in ("rockfall", "debris") else {"basis": "Judged."}
    is_new = not page.value("basis").strip()
    return page.submit((first if is_new else {}) | ({} if assessment else {"development": "existing"}) | answers)


def answer(data):
    """With one walker on the track, and one person always in the hut."""
    data |= {"independent_hazards": True, "certainty": "low", "conclusions": "C", "recommendations": "R"}
    for element in data["elements"]:
        walks = element["method"] == "mobile"
        own = {"traverses_per_year": 100, "speed_kmh": 2} if walks else {"temporal_probability": 1}
        person = {"key": element["key"], "name": "Someone", "basis": "Seen.", **own}
        element |= {"exposed_population": 1, "basis": "Seen.", "individual": person}
        for exposure in () if walks else element["exposures"]:
            for name in ("spatial_probability", "vulnerability"):
                exposure.setdefault(name, {"value": 0.5, "basis": "Judged."})


def finished(user):
    drafts.change(user.account, assessment := Assessment.objects.get(), answer)
    return assessment


def frequencies(assessment):
    return {each.name: each.annual_probability.best for each in draft(assessment).checked.document.hazards}
