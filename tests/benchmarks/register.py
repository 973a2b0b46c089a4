import os
import time
import tracemalloc
from datetime import date, timedelta
from urllib.parse import urljoin

import numpy as np

from tests.support.pages import InProcess
from tests.support.servers import Postgres

from .timing import median, set_up_django

SITES = 57_000


def _fill():
    """Only the register's own rows, which are all that its pages read."""
    from django.db import connection

    from assessments.engine import VERSION
    from assessments.engine.working.notation import scientific
    from assessments.models import Assessment, Park, Project, RegisterEntry, RegisterHazard, RegisterOption, Remit, Site
    from riskportal.accounts.models import Organisation, User

    firm, draw = Organisation.objects.create(name="Firm"), np.random.default_rng(1)
    project = Project.objects.create(organisation=firm, park="P", site="S")
    assessments = Assessment.objects.bulk_create(Assessment(project=project, title="T") for _ in range(SITES))
    parks = Park.objects.bulk_create(Park(name=f"Park {index}", key=f"park {index}") for index in range(800))
    sites = (Site(park=parks[index % 800], name=f"Site {index}", key=f"site {index}") for index in range(SITES))
    entries, kinds, options = [], [], []
    for index, (assessment, site) in enumerate(zip(assessments, Site.objects.bulk_create(sites, 3000), strict=True)):
        approved = date(2020, 1, 1) + timedelta(index % 2000)
        n, f = draw.lognormal(0, 1), draw.lognormal(-11, 2)
        verdict = "unacceptable" if n * f > 1e-3 else "tolerable"
        entries.append(
            entry := RegisterEntry(
                assessment=assessment,
                revision_number=1,
                agency_site=site,
                approved_on=approved,
                since=approved,
                organisation=firm,
                park=f"Park {index % 800}",
                site=f"Site {index}",
                title="T",
                latitude=draw.uniform(-37, -29),
                longitude=draw.uniform(141, 153),
                development="existing",
                individual_risk=f / 50,
                individual_text=scientific(f / 50),
                individual_verdict="acceptable",
                societal_verdict=verdict,
                verdict=verdict,
                pll=n * f,
                pll_is_upper_estimate=False,
                n=n,
                f=f,
                reassess_by=date(2024 + index % 8, 1, 1),
                approved_individual_verdict="acceptable",
                approved_societal_verdict=verdict,
                criteria_key="npws",
                criteria_name="NPWS guideline",
                societal_depends_on="Unacceptable if the hazard is three times as frequent as estimated.",
                engine_version=VERSION,
                recalculated_by=VERSION,
                figures=[["existing", None, 5000, f / 50, [[n / 4, f * 2], [n, f], [n * 2, f / 4]]]],
            )
        )
        kinds += [
            RegisterHazard(entry=entry, kind=kind, pll=n * f / 2)
            for kind in ("rockfall", ("landslide", "debris_flow")[index % 2])
        ]
        for rank, share in enumerate((0.5, 0.95)):
            costs = {"capital_cost": draw.lognormal(10 + 2 * rank, 0.5), "annual_cost": 100, "life": 30}
            options.append(RegisterOption(entry=entry, name="O", pll_saved=n * f * share, tolerable=True, **costs))
    for rows in (entries, kinds, options):
        type(rows[0]).objects.bulk_create(rows, batch_size=3000)
    connection.cursor().execute("VACUUM ANALYZE")
    return InProcess(Remit.objects.create(manager=User.objects.create(email="m@test.example", role="manager")).manager)


def _issuing():
    from assessments.services import criteria
    from riskportal.accounts.models import User

    administrator, current = (
        User.objects.create(email="a@test.example", role="administrator"),
        criteria.in_force()["npws"],
    )
    stricter = current | {"version": 2, "origin": "Stricter", "existing": current["new"]}
    yield (
        "Previewing criteria ten times stricter",
        median(lambda: criteria.preview(administrator, stricter), 3),
        "ms",
        None,
    )
    began = time.perf_counter()
    changed = len(criteria.issue(administrator, stricter))
    yield f"Issuing them, which changes {changed:,} sites", time.perf_counter() - began, "s", None


def register():
    with Postgres() as postgres:
        os.environ["TEST_DATABASE_URL"] = postgres.new_database()
        set_up_django()
        manager = _fill()

        def slowest(*paths):
            assert {manager.get(urljoin("/register/", path)).status for path in paths} == {200}
            return max(median(lambda path=path: manager.get(urljoin("/register/", path)), 5) for path in paths)

        yield (
            f"Register of {SITES:,} sites: slowest list",
            slowest(
                "", "?order=individual_risk&page=1000", "?kind=rockfall&overdue=on", "?q=site+123", "?at=2024-01-01"
            ),
            "ms",
            300,
        )
        yield "Its summary", slowest("summary/", "summary/?kind=rockfall"), "ms", 1000
        yield "Its options, and what a budget buys", slowest("spending/", "spending/?budget=50000000"), "ms", 1000
        yield "Its map", slowest("map/"), "ms", 1000
        yield "Its annual report", slowest("annual/"), "ms", None
        yield "Needs attention, and the list of sites", slowest("../attention/", "../sites/"), "ms", None
        for extension in ("csv", "geojson", "xlsx"):
            began = time.perf_counter()
            assert sum(map(len, manager.client.get(f"/register/export.{extension}").streaming_content)) > 20 * SITES
            yield (
                f"Its {extension.upper()} export",
                time.perf_counter() - began,
                "s",
                3 if extension == "xlsx" else None,
            )
        tracemalloc.start()
        size = sum(map(len, manager.client.get("/register/export.geojson").streaming_content))
        yield (
            f"Memory while streaming {size / 1e6:.0f} MB of GeoJSON",
            tracemalloc.get_traced_memory()[1] / 1e6,
            "MB",
            None,
        )
        tracemalloc.stop()
        yield from _issuing()
