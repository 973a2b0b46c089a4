"""`python -m tests.compatibility.keep`: at a release, keep what it stores for later releases to open."""

import json
import tempfile
import zipfile
from pathlib import Path

from assessments.engine import VERSION
from tests.support.pages import OverHttp
from tests.support.processes import Installation, until

WAITING = "from assessments.models import Job; print(Job.objects.exclude(state='done').count())"
INTERFACE = (
    "import json; from tests.compatibility.interface import interface;"
    "print(json.dumps(interface(open({!r}, 'rb').read()), indent=1))"
)


def without_keys(source, target):
    """Verifying needs only the certificates among the files, and no private key belongs in a repository."""
    with zipfile.ZipFile(source) as whole, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as kept:
        manifest = json.loads(whole.read("manifest.json"))
        manifest["sha256"] = {name: sha for name, sha in manifest["sha256"].items() if not name.startswith("keys/")}
        for name in manifest["sha256"]:
            kept.writestr(name, whole.read(name))
        kept.writestr("manifest.json", json.dumps(manifest, indent=1))


def main():
    (release := Path(__file__).with_name(VERSION)).mkdir()  # fails if it exists: a kept release is never remade
    with tempfile.TemporaryDirectory() as scratch, Installation(scratch) as portal:
        server = portal.serve("--demo")
        until(lambda: portal.python(WAITING) == "0", 300)
        portal.environment["PYTHONPATH"] = str(release.parents[2])
        portal.python("from tests.compatibility.surveyed import add; add()")
        user = OverHttp(server, "practitioner@demo.example", server.passwords["practitioner"])
        (release / "report.pdf").write_bytes(user.get("/reports/1.pdf").content)
        (release / "document.json").write_bytes(user.get("/assessments/12/document.json").content)
        portal.run("backup", "backup.zip")
        without_keys(portal.folder / "backup.zip", release / "backup.zip")
        (release / "interface.json").write_text(portal.python(INTERFACE.format(str(release / "document.json"))) + "\n")


if __name__ == "__main__":
    main()
