"""What the demo lacks for a release's backup: an approval with a photograph and runs of a terrain study."""

import io
from datetime import timedelta

import numpy as np
from django.utils import timezone
from PIL import Image

from assessments.drafts import edits
from assessments.findings.terrain_runs import Ran
from assessments.models import Job
from assessments.services import drafts, photographs, projects, terrain, terrain_uses, workflow
from assessments.storage import files
from riskportal.accounts.models import User
from tests.support.processes import until
from tests.support.terrain import SOIL, ramp, storm
from tests.web.studies import PARTS, answer, grid_file

RAIN = {
    "key": "rain",
    "name": "Rain",
    "soil": SOIL,
    "burnt": {"cohesion_kpa": 3},
    "storms": [storm("mild", 0.2, (6, 5)) | {"name": "Mild"}, storm("severe", 0.01, (6, 150)) | {"name": "Severe"}],
    "worst_runout_m": 60,
}
CHOSEN = {
    "rockfall": {"classes": [{"size_m": 0.5, "events": {"value": 2, "low": 1, "high": 4}}]},
    "rain": {"width_m": 10, "years_between_fires": 20, "recovery_years": 2},
    "floods": {},
}


def _wait():
    until(lambda: not Job.objects.exclude(state="done").exists(), 300)


def _stream(value):
    """Its stored name."""
    file = grid_file(lambda x, y: np.where(abs(y) < 6, value, 0) + 0 * x, cell=2)
    with terrain.arrived(file.name, file) as path:
        return files.keep(path)


def add():
    """Beside a running server, whose worker does the jobs."""
    user, reviewer = (User.objects.get(email=f"{role}@demo.example") for role in ("practitioner", "reviewer"))
    project = projects.for_site(user, {"park": "Kept Park", "name": "Surveyed Ramp"})
    terrain.read_grid(user, project, {}, ("ramp.tif", grid_file(ramp(35), cell=2)))
    _wait()
    flood = {"key": "creek", "name": "Creek", "annual_probability": 0.01, "depth": _stream(1.5), "velocity": _stream(2)}
    for kind, parts in (PARTS | {"rain": [RAIN], "floods": [flood]}).items():
        for part in parts:
            names = {part[name]: f"{name}.tif" for name in ("depth", "velocity") if name in part}
            terrain.save_part(user, project, kind, part, names)
    terrain.run(user, project)
    _wait()
    run, assessment = terrain.of(user, project.pk).run, edits.blank("Surveyed ramp", "existing")
    elements = {"track": "+", "hut": "+"}
    for ran in Ran.all_in(run.record):
        chosen = CHOSEN[ran.kind] | {"basis": "Made up.", "elements": elements}
        assessment, _ = terrain_uses.use(user, assessment, run, ran, chosen)
        elements = {key: key for key in elements}
    Image.linear_gradient("L").convert("RGB").save(jpeg := io.BytesIO(), "JPEG")
    photographs.add(user, assessment, jpeg.getvalue(), "The ramp, from the hut")
    drafts.change(user, assessment, answer)
    revision = workflow.submit(user, assessment)
    workflow.assign(reviewer, revision, reviewer)
    workflow.approve(reviewer, revision, timezone.localdate() + timedelta(days=730))
    _wait()
