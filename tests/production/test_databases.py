"""Moving to PostgreSQL, pooling its connections, and the role that Compose gives the portal."""

import os
import subprocess
from urllib.parse import urlsplit

import psycopg
import pytest
import yaml

from tests.support.processes import ROOT, Installation, need
from tests.support.servers import Postgres, pooler

from .conftest import seed

pytestmark = [pytest.mark.processes, pytest.mark.xdist_group("deployment")]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def test_after_a_move_the_sqlite_file_is_refused_and_a_pooler_serves(embedded, postgres):
    seed(embedded)
    assert "the SQLite file" in embedded.run("backup", "move.zip").stdout
    name = urlsplit(postgres.new_database()).path[1:]
    with pooler(postgres) as port:
        url = f"postgresql://riskportal:hunter2@127.0.0.1:{port}/{name}"
        with Installation(embedded.folder) as moved:
            moved.environment = embedded.environment | {"DATABASE_URL": url, "DATABASE_TRANSACTION_POOLING": "true"}
            moved.run("restore", "move.zip")
            said = moved.run("verify_audit").stdout
    assert said.startswith("Intact") and f"“{name}” on PostgreSQL at 127.0.0.1:{port}" in said
    refusal = embedded.run("backup", "stale.zip", expect=2).stderr
    assert f"was moved to “{name}”" in refusal and "hunter2" not in said + refusal
    assert not (embedded.folder / "stale.zip").exists()
    for command in ("serve", "first_administrator", "migrate", "shell"):
        assert "was moved to" in embedded.run(command, expect=2).stderr


@pytest.mark.parametrize("command", [["verify_audit"], ["backup", "none.zip"]])
def test_a_mistyped_data_folder_is_refused_and_not_made(embedded, command):
    embedded.environment["RISKPORTAL_DATA_DIR"] = str(mistyped := embedded.folder / "dtaa")
    assert f"no riskportal database in {mistyped}" in embedded.run(*command, expect=2).stderr
    assert not mistyped.exists()


def test_only_the_database_has_the_superusers_password_and_only_backup_has_the_backups():
    def having(key, item):
        return [name for name, service in SERVICES.items() if item in service.get(key, ())]

    assert having("secrets", "database-superuser-password") == ["postgres"]
    assert having("volumes", "./backups:/backups") == ["backup"]
    assert having("volumes", "keys:/keys") == having("volumes", "data:/data")


def test_composes_role_takes_over_the_superusers_tables_and_is_no_superuser(embedded, tmp_path):
    superuser = SERVICES["postgres"]["environment"]["POSTGRES_USER"]
    role = urlsplit(SERVICES["web"]["environment"]["DATABASE_URL"]).username
    (script,) = (mount.split(":")[0] for mount in SERVICES["postgres"]["volumes"] if "initdb.d" in mount)
    (tmp_path / "portal").write_text("it's the portal's \n")
    (tmp_path / "super").write_text("another\n")
    files = {"APPLICATION_PASSWORD_FILE": str(tmp_path / "portal"), "POSTGRES_PASSWORD_FILE": str(tmp_path / "super")}
    with Postgres() as postgres:
        url = postgres.new_database()
        embedded.environment["DATABASE_URL"] = url
        embedded.run("migrate", "assessments", "0001")  # as 1.0.0 did, as the superuser
        for _ in range(2):  # again does no harm
            subprocess.run([need("psql"), "-Xq", url, "--file", ROOT / script], env=os.environ | files, check=True)
        postgres.require_passwords()

        as_role = url.replace(f"//{superuser}@", f"//{role}@")
        embedded.environment |= {"DATABASE_URL": as_role, "DATABASE_PASSWORD_FILE": str(tmp_path / "portal")}
        embedded.run("migrate")  # which adds tables and alters others, as only their owner may
        with psycopg.connect(as_role, password="it's the portal's") as session:
            powers = "SELECT rolsuper, rolcreaterole, rolcreatedb FROM pg_roles WHERE rolname = current_user"
            assert session.execute(powers).fetchone() == (False, False, False)
        with psycopg.connect(url, password="another") as session:
            assert session.info.parameter_status("is_superuser") == "on"
        with pytest.raises(psycopg.OperationalError, match="password authentication failed"):
            psycopg.connect(url, password="it's the portal's")
