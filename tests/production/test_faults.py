"""Real processes, killed and starved. No saved input is lost, and each report arrives exactly once."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psycopg
import pytest

from tests.support.pages import OverHttp
from tests.support.processes import free_port, until
from tests.support.servers import timestamp_service

from .conftest import ask_for_report, finished, seed, signed_in

pytestmark = [pytest.mark.processes, pytest.mark.xdist_group("faults")]
HAZARD = "/assessments/{}/edit/hazards.overhang/"


def query(installation, statement):
    with psycopg.connect(installation.environment["DATABASE_URL"], autocommit=True) as connection:
        return connection.execute(statement).fetchall()


def reports(installation):
    return query(
        installation,
        "SELECT attempts, (SELECT count(*) FROM assessments_report WHERE job_id = j.id) "
        "FROM assessments_job j ORDER BY id",
    )


def with_scheduler(installation):
    installation.start("celery", "-A", "riskportal.celery", "beat")


def test_a_worker_killed_mid_report(production):
    with timestamp_service() as clock:
        production.environment["RISKPORTAL_TIMESTAMP_URL"] = clock.url
        seed(production)
        clock.open.clear()
        doomed, user = production.worker(), signed_in(production.serve("--no-migrate"))
        job = ask_for_report(user)
        assert clock.called.wait(90)
        doomed.kill()
        clock.open.set()
        production.worker(), with_scheduler(production)
        (production.folder / "r.pdf").write_bytes(finished(user, job))
    assert reports(production) == [(2, 1)]
    assert "with a timestamp" in production.run("verify", "r.pdf").stdout


def test_redis_down_when_a_job_is_queued_and_restarted_empty(production, redis):
    seed(production, 2)
    user = signed_in(production.serve("--no-migrate"))
    lost = ask_for_report(user, 1)  # its message dies with Redis
    redis.process.kill()
    unsent = ask_for_report(user, 2)
    assert (
        "Waiting for a worker" in user.get(unsent).text
        and json.loads(user.get("/ready/").content)["status"] == "degraded"
    )
    user.get(HAZARD.format(1)).save({"annual_probability": "0.3"})
    production.worker(), with_scheduler(production)
    redis.start()
    assert finished(user, lost) != finished(user, unsent)
    assert reports(production) == [(1, 1), (1, 1)] and user.get(HAZARD.format(1)).value("annual_probability") == "0.3"


def test_the_same_task_delivered_twice_to_two_workers_behind_two_web_processes(production):
    seed(production)
    first, second = (signed_in(production.serve("--no-migrate")) for _ in range(2))
    production.worker(), production.worker()
    job = ask_for_report(first)
    production.python("from assessments.services import jobs; assert all(jobs.wake(1) for _ in range(5))")
    assert ask_for_report(second).endswith("/jobs/1/") and finished(first, job) == finished(second, job)
    assert reports(production) == [(1, 1)]


@contextmanager
def held_mid_save(installation, page, answers):
    """The save has written its rows, and waits to write its audit entry."""
    with ThreadPoolExecutor(1) as pool, psycopg.connect(installation.environment["DATABASE_URL"]) as holder:
        holder.execute("LOCK TABLE assessments_auditentry IN EXCLUSIVE MODE")
        saving = pool.submit(page.submit, answers)
        waiting = "SELECT pid FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()"
        yield saving, until(lambda: query(installation, waiting))[0][0]


def test_the_web_process_killed_mid_save(production):
    seed(production)
    user = signed_in(server := production.serve("--no-migrate"))
    user.get(HAZARD.format(1)).save({"annual_probability": "0.3"})
    with held_mid_save(production, page := user.get(HAZARD.format(1)), {"annual_probability": "0.4"}) as (
        saving,
        _,
    ):
        server.kill()
        assert isinstance(saving.exception(), OSError)
    production.serve("--no-migrate", port=server.port)
    assert user.get(HAZARD.format(1)).value("annual_probability") == "0.3"
    page.save({"annual_probability": "0.4"})
    assert user.get(HAZARD.format(1)).value("annual_probability") == "0.4"
    production.run("verify_audit")


def test_the_database_dropping_connections(production):
    seed(production, 2)
    user = signed_in(production.serve("--no-migrate"))
    production.worker(), with_scheduler(production)
    finished(user, ask_for_report(user, 1))
    with held_mid_save(production, page := user.get(HAZARD.format(1)), {"description": "Typed with care."}) as (
        saving,
        backend,
    ):
        query(production, f"SELECT pg_terminate_backend({backend})")
        assert saving.result().status == 503 and "Typed with care." in saving.result().text
    query(
        production,
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
        "WHERE datname = current_database() AND pid <> pg_backend_pid()",
    )
    page.save({"description": "Typed with care."})
    finished(user, ask_for_report(user, 2))
    assert [count for _, count in reports(production)] == [1, 1]
    production.run("verify_audit")


def test_the_embedded_server_restarted_with_jobs_waiting(embedded):
    with timestamp_service() as clock:
        embedded.environment["RISKPORTAL_TIMESTAMP_URL"] = clock.url
        seed(embedded, 3)
        clock.open.clear()
        user = signed_in(server := embedded.serve())
        jobs = [ask_for_report(user, number) for number in (1, 2, 3)]
        assert clock.called.wait(90)
        server.kill()
        clock.open.set()
        embedded.serve(port=server.port)
        assert len({finished(user, job) for job in jobs}) == 3
    assert "and 3 reports" in embedded.run("verify_audit").stdout


def test_twenty_people_saving_at_once_on_sqlite(embedded):
    seed(embedded, 20)
    user = signed_in(embedded.serve())

    def work(number):
        for attempt in range(3):
            user.get(HAZARD.format(number)).save({"description": f"Person {number}, save {attempt}"})
        user.get("/assessments/1/edit/hazards/").save(
            {"kind": "other", "name": f"Added by {number}", "annual_probability": "0.1"}
        )

    with ThreadPoolExecutor(20) as pool:
        list(pool.map(work, range(1, 21)))
    documents = [json.loads(user.get(f"/assessments/{number}/document.json").content) for number in range(1, 21)]
    assert [each["hazards"][0]["description"] for each in documents] == [
        f"Person {number}, save 2" for number in range(1, 21)
    ]
    assert len(documents[0]["hazards"]) == 21
    embedded.run("verify_audit")


def test_without_its_database_it_is_alive_but_not_ready_and_logs_no_password(embedded):
    embedded.environment |= {
        "DATABASE_URL": f"postgresql://user:hunter2@127.0.0.1:{free_port()}/x",
        "RISKPORTAL_SECRET_KEY": "k" * 50,
    }
    stranger = OverHttp(server := embedded.serve("--no-migrate"))
    assert (stranger.get("/health/").status, stranger.get("/ready/").status) == (200, 503)
    assert stranger.get("/password/set/MQ/secret-token/").status == 503
    assert "/password/set/***" in server.output and not any(
        secret in server.output for secret in ("hunter2", "secret-token", "k" * 50)
    )
