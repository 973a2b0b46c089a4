"""Settings, the Compose file's own commands, backups, and installing outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
import urllib.request
import zipfile

import pytest
import yaml

from tests.support.documents import CASES
from tests.support.pages import OverHttp
from tests.support.processes import BIN, ROOT, Installation, free_port, need, until

from .conftest import ask_for_report, finished, seed, signed_in

pytestmark = [pytest.mark.processes, pytest.mark.xdist_group("deployment")]
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://user:hunter2@db/x"),
        ("DATABASE_URL", "postgresql://user:hunter2@db:port/x"),
        ("REDIS_URL", "localhost:6379"),
        ("RISKPORTAL_URL", "https://risk.example.org/portal"),
        ("RISKPORTAL_DEBUG", "perhaps"),
        ("RISKPORTAL_SECRET_KEY", "hunter2"),
        ("RISKPORTAL_SECRET_KEY_FILE", "missing"),
        ("RISKPORTAL_SIGNING_KEY", "missing.p12"),
    ],
)
def test_a_bad_setting_gets_one_line_that_names_it(embedded, name, value):
    embedded.environment[name] = value
    (line,) = embedded.run("check", expect=2).stderr.splitlines()
    assert name in line and "hunter2" not in line


def test_behind_tls_the_deploy_check_is_clean_and_cookies_are_secure(embedded):
    (embedded.folder / "key").write_text("".join(map(chr, range(65, 123))) + "\n")
    embedded.environment |= {"RISKPORTAL_URL": "https://risk.example.org", "RISKPORTAL_SECRET_KEY_FILE": "key"}
    embedded.run("check", "--deploy", "--fail-level", "WARNING")
    server = embedded.serve()
    request = urllib.request.Request(
        f"{server.url}/sign-in/", headers={"Host": "risk.example.org", "X-Forwarded-Proto": "https"}
    )
    with OverHttp(server).opener.open(request) as response:
        assert "Secure" in response.headers["Set-Cookie"] and "max-age" in response.headers["Strict-Transport-Security"]


def test_the_compose_file_has_no_default_secret_and_no_root_user():
    assert not re.search(r"PASSWORD:|SECRET_KEY:|://\w*:\w+@", (ROOT / "docker-compose.yml").read_text())
    assert "\nUSER riskportal\n" in (ROOT / "Dockerfile").read_text()
    unchecked = [name for name, service in COMPOSE["services"].items() if "healthcheck" not in service]
    assert unchecked == ["migrate", "backup"]  # which run once


def test_the_compose_files_own_commands_and_health_checks_as_plain_processes(production):
    services, port = COMPOSE["services"], str(free_port())
    (production.folder / "password").write_text("unused by this server")
    local = {
        "RISKPORTAL_URL": f"http://127.0.0.1:{port}",
        "DATABASE_PASSWORD_FILE": "password",
        "RISKPORTAL_KEYS_DIR": "keys",
        "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}",
    }
    production.environment |= local
    assert services["web"]["environment"].keys() <= production.environment.keys()

    def here(words):
        return [word.replace("8000", port).replace("0.0.0.0", "127.0.0.1").replace("$$", "$") for word in words]

    def healthy(name):
        kind, *check = here(services[name]["healthcheck"]["test"])
        return (
            subprocess.run(
                check,
                shell=kind == "CMD-SHELL",
                env=production.environment,
                cwd=production.folder,
                capture_output=True,
            ).returncode
            == 0
        )

    assert not healthy("web") and not healthy("scheduler")
    production.run(*services["migrate"]["command"][1:])
    seed(production, migrate=False)
    web, worker, _ = (production.start(*here(services[name]["command"])) for name in ("web", "worker", "scheduler"))
    for name in ("web", "scheduler", "worker"):
        until(lambda name=name: healthy(name))
    web.url = local["RISKPORTAL_URL"]
    user = signed_in(web)
    assert finished(user, ask_for_report(user)).startswith(b"%PDF")
    assert json.loads(user.get("/ready/").content)["status"] == "ok"

    worker.kill()
    production.run(*(word.removeprefix("/backups/") for word in services["backup"]["command"][1:]))
    assert {"keys/secret-key", "keys/signing.p12"} < set(zipfile.ZipFile(production.folder / "backup.zip").namelist())
    assert not (production.folder / "data/keys").exists()
    without = until(lambda: not (found := json.loads(user.get("/ready/").content))["worker"] and found)
    assert without["status"] == "degraded" and without["scheduler"] and healthy("web")


def test_a_backup_taken_while_running_moves_from_sqlite_to_postgresql_and_back(embedded, production, tmp_path):
    server = embedded.serve("--demo")
    reviewer = OverHttp(server, "reviewer@demo.example", server.passwords["reviewer"])
    report = until(lambda: (page := reviewer.get("/reports/1.pdf")).status == 200 and page.content)
    embedded.run("backup", archive := tmp_path / "backup.zip")  # while the worker is signing the demo's other reports
    assert archive.stat().st_mode & 0o077 == 0
    assert "already holds data" in embedded.run("restore", archive, expect=2).stderr
    server.kill()

    (tmp_path / "cut.zip").write_bytes(archive.read_bytes()[:-5000])
    assert "not a whole" in production.run("restore", tmp_path / "cut.zip", expect=2).stderr
    production.run("restore", archive)
    (tmp_path / "report.pdf").write_bytes(report)
    assert "24 revisions" in production.run("verify_audit", tmp_path / "report.pdf").stdout
    practitioner = OverHttp(production.serve(), "practitioner@demo.example", server.passwords["practitioner"])
    assert practitioner.get("/reports/1.pdf").content == report
    assert practitioner.post(
        "/assessments/10/copy/", practitioner.get("/assessments/10/").form("Make a copy")[0]
    ).url.endswith("/36/")

    production.run("backup", archive)
    with Installation(tmp_path / "again") as again:
        again.run("restore", archive)
        again.run("verify_audit", tmp_path / "report.pdf")


def test_the_command_line(embedded, tmp_path):
    track = CASES / "guideline-5-track.json"
    assert "1.1 × 10⁻⁷ a year" in embedded.run("calculate", track).stdout
    assert (
        json.loads(embedded.run("calculate", CASES / "table-track.csv", "--json").stdout)["societal"]["verdict"]
        == "unacceptable"
    )
    assert not (embedded.folder / "data").exists()
    (tmp_path / "bad.json").write_text(track.read_text().replace('"speed_kmh": 1', '"speed_kmh": 0'))
    for command in (["calculate"], ["report", "-o", "out.pdf"]):
        assert embedded.run(*command, tmp_path / "bad.json", expect=2).stderr.startswith(
            "elements.track.individual.speed_kmh: must be"
        )
    assert "Cannot read" in embedded.run("calculate", "missing.json", expect=2).stderr

    report = tmp_path / "out.pdf"
    assert embedded.run("report", track, "-o", report).stderr == ""
    embedded.run("verify", report)
    with Installation(tmp_path / "another") as another:
        another.run("verify", report, expect=1)
    report.write_bytes(report.read_bytes() + b" ")
    embedded.run("verify", report, expect=1)


def test_a_terminal_without_unicode_gets_readable_figures(embedded):
    embedded.environment["PYTHONIOENCODING"] = "ascii"
    assert "1.1 x 10^-7 a year" in embedded.run("calculate", CASES / "table-track.csv").stdout


def test_serve_refuses_what_it_cannot_do_in_a_sentence(embedded):
    server = embedded.serve()
    assert "/first-administrator/" in server.output and OverHttp(server).get("/").url.endswith("/sign-in/?next=/")
    until(lambda: json.loads(OverHttp(server).get("/ready/").content)["status"] == "ok")  # its worker is heard
    assert "Try another --port" in embedded.run("serve", "--port", server.port, expect=2).stderr
    assert "loopback only" in embedded.run("serve", "--demo", "--host", "0.0.0.0", expect=2).stderr
    (embedded.folder / "weasyprint.py").write_text("print('advice'); raise OSError('cannot load library')")
    embedded.environment["PYTHONPATH"] = "."
    refused = embedded.run("serve", "--port", free_port(), expect=2)
    assert refused.stdout == "" and len(refused.stderr.splitlines()) == 1 and "apt install libpango" in refused.stderr


@pytest.mark.packaging
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_outside_the_checkout(source, tmp_path):
    def run(*command):
        subprocess.run(list(map(str, command)), check=True, cwd=tmp_path, timeout=600)

    python, uv = tmp_path / "venv/bin/python", shutil.which("uv", path=BIN)
    run(sys.executable, "-m", "venv", "venv")
    if source == "wheel":
        run(uv, "build", "--quiet", "--wheel", "--out-dir", tmp_path, ROOT)
        (wheel,) = tmp_path.glob("*.whl")
        assert not [name for name in zipfile.ZipFile(wheel).namelist() if name.startswith("tests")]
        run(uv, "pip", "install", "--quiet", "--python", python, wheel)
    else:
        run(
            uv, "pip", "install", "--quiet", "--python", python, "-r", ROOT / "requirements.txt"
        )  # only to save pip's time
        run(python, "-m", "pip", "install", "--quiet", f"git+{ROOT.as_uri()}")
    with Installation(tmp_path / "elsewhere", python.parent) as installed:
        installed.run("report", CASES / "guideline-1-cabin.json", "-o", "report.pdf")
        installed.run("verify", "report.pdf")
        assert "Source-Sans" in subprocess.check_output([need("pdffonts"), installed.folder / "report.pdf"], text=True)
        server = installed.serve("--demo")
        user = OverHttp(server, "practitioner@demo.example", server.passwords["practitioner"])
        assets = user.get("/assessments/10/results/").tree.xpath("//script/@src | //link/@href")
        paths = [*assets, "/static/vendor/source-sans/SourceSans3-Regular.ttf.woff2", "/manual/methods/"]
        assert len(assets) > 5 and {user.get(path).status for path in paths} == {200}
