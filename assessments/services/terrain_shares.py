"""Sharing a long run's paths among workers.

Each share is offered as a job. The run works through them from the last, taking back any that nobody has started or
finished, so it never waits for a worker that is not there.
"""

import io
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from django.conf import settings

from assessments.errors import Refused
from assessments.models import Job, ResultPart
from assessments.terrain import runs
from assessments.terrain.analysis import Analysis
from assessments.terrain.paths import Rock, Tally
from assessments.terrain.runs import Run
from assessments.terrain.study import Debris, Rockfall, Study

from . import jobs

SHARE = 2_000_000  # paths, which take long enough to be worth another worker's reading the grid
MOST_SHARES = 16


@dataclass
class Shared(Analysis):
    job: Job = field(kw_only=True)

    def tally(self, kind: str, part: Rockfall | Debris, run: Run, motion: Rock | float, count: int) -> Tally:
        if count <= SHARE or not settings.REDIS_URL:
            return super().tally(kind, part, run, motion, count)
        size = max(SHARE, -(-count // MOST_SHARES))
        task = {"task": "share", "of": self.job.claim, "study": self.job.payload["study"], "motion": motion}
        offers = [
            jobs.request(
                Job.Kind.TERRAIN,
                f"{self.job.claim}:{kind}:{part.key}:{start}",
                project=self.job.project,
                is_long=True,
                payload=task | {"kind": kind, "key": part.key, "start": start, "count": min(size, count - start)},
            )
            for start in range(0, count, size)
        ]
        return runs.summed(self._gathered(offers[::-1], run, motion))

    def _gathered(self, offers: list[Job], run: Run, motion: Rock | float) -> Iterator[Tally]:
        while offers:
            for offer in list(offers):
                start, count, row = offer.payload["start"], offer.payload["count"], Job.objects.filter(pk=offer.pk)
                row.filter(state=Job.State.QUEUED).update(state=Job.State.FAILED, error=Job.OUTDATED)
                if row.filter(state=Job.State.RUNNING).exists():
                    continue
                if done := ResultPart.objects.filter(job=offer).first():
                    run.progress(count)
                    with np.load(io.BytesIO(done.content)) as arrays:
                        yield Tally(**arrays)
                else:
                    yield run.tally(motion, count, mapped=True, start=start)
                row.only("pk").delete()
                offers.remove(offer)
            time.sleep(0.2 * bool(offers))


def help_with(job: Job, study: Study, folder: Path, progress: jobs.Progress) -> Callable[[], None]:
    given = job.payload

    def still_wanted(share: float, stage: str) -> None:
        if not Job.objects.filter(project=job.project, claim=given["of"], state=Job.State.RUNNING).exists():
            raise Refused(Job.OUTDATED)
        progress(0, "Helping with a run")

    analysis = Analysis(study, folder, progress=still_wanted)
    part = next(each for each in getattr(study, given["kind"]) if each.key == given["key"])
    motion = Rock(*given["motion"]) if isinstance(given["motion"], list) else given["motion"]
    tally = analysis.run_of(given["kind"], part).tally(motion, given["count"], mapped=True, start=given["start"])
    np.savez_compressed(packed := io.BytesIO(), allow_pickle=False, **tally._asdict())
    return ResultPart(job=job, name="tally", content=packed.getvalue()).save
