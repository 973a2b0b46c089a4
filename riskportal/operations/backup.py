"""One archive of the database, files and keys. It holds rows, not SQL, so it restores to SQLite or PostgreSQL."""

import hashlib
import io
import json
import os
import re
import zipfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from django.apps.registry import Apps
from django.conf import settings
from django.core.files.base import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from assessments.engine import VERSION
from assessments.storage import database, files

FORMAT = "riskportal.backup/1"
APPS = ("accounts", "assessments", "otp_static", "otp_totp")
_MEMBER = re.compile(r"(rows|keys|files/\w+)/\w[\w.-]*")
_FILE_OF = {"report": files.report, "photograph": files.photograph}  # by the model whose rows name them


class BackupError(Exception):
    pass


def _models(apps: Apps) -> list[type[Model]]:
    """Not what is true only here and now, nor what can be calculated again."""
    ours = (model for model in apps.get_models() if model._meta.app_label in APPS)
    return [model for model in ours if model._meta.model_name not in ("heartbeat", "resultpart")]


def _rows(model: type[Model]) -> Iterator[dict[str, Any]]:
    """Less the jobs whose parts are left out, so that those are made again when they are wanted."""
    rows = model._base_manager.order_by("pk")
    if model._meta.model_name == "job":
        rows = rows.exclude(kind__in=("calculation", "workbook"))
    return rows.values().iterator()


def _applied(executor: MigrationExecutor) -> list[tuple[str, str]]:
    return sorted(key for key in executor.loader.applied_migrations if key[0] in APPS)


@contextmanager
def _snapshot() -> Iterator[None]:
    """One view of the database that does not hold up people's saves, as Django's write transaction would on SQLite."""
    with connection.cursor() as cursor:
        cursor.execute("BEGIN" if connection.vendor == "sqlite" else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


@contextmanager
def _new_archive(path: Path) -> Iterator[zipfile.ZipFile]:
    """Private, and there only once it has been written to its end."""
    partial = path.with_name(path.name + ".partial")
    private = os.fdopen(os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb")
    try:
        with private, zipfile.ZipFile(private, "w", zipfile.ZIP_DEFLATED) as archive:
            yield archive
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def backup(path: Path) -> None:
    """One that lacks what the database names is kept too, but never in the place of an earlier backup."""
    database.require_current()
    if not path.parent.is_dir():
        raise BackupError(f"The folder {path.parent} does not exist.")
    if lacking := _write(incomplete := path.with_name(path.name + ".incomplete")):
        raise BackupError(
            f"The backup lacks {lacking}. Check that this command has the portal's settings: its files are in "
            f"{files.description()}, and its keys in {settings.KEYS_DIR}. What there is went to {incomplete}, "
            f"and nothing to {path}."
        )
    incomplete.replace(path)


def _lacking(named: set[str], members: Collection[str]) -> str:
    if missing := sorted(name for name in named if f"files/{name}" not in members):
        return f"{len(missing):,} of the files that the database names, such as {missing[0]}"
    has_signed = any(name.startswith("reports/") for name in named)
    return "the signing key" if has_signed and not any(name.endswith(".p12") for name in members) else ""


def _write(path: Path) -> str:
    """Returns what the archive lacks."""
    executor = MigrationExecutor(connection)
    applied, named = _applied(executor), set[str]()
    digests: dict[str, str] = {}
    with _new_archive(path) as archive:

        def add(name: str, chunks: Iterable[bytes]) -> None:
            digest = hashlib.sha256()
            with archive.open(name, "w", force_zip64=True) as member:
                for chunk in chunks:
                    member.write(chunk)
                    digest.update(chunk)
            digests[name] = digest.hexdigest()

        with _snapshot():
            for model in _models(executor.loader.project_state(applied).apps):
                rows = (json.dumps(row, default=str).encode() + b"\n" for row in _rows(model))
                add(f"rows/{model._meta.label_lower}", rows)
                if file_of := _FILE_OF.get(str(model._meta.model_name)):
                    named.update(map(file_of, model._base_manager.values_list("sha256", flat=True)))
        # A file is written before the row that names it and never changes, so these cover the snapshot.
        for name in files.everything():
            add(f"files/{name}", files.chunks(name))
        keys = {key.name: key for key in sorted(settings.KEYS_DIR.iterdir()) if key.is_file()}
        if settings.SIGNING_KEY:
            keys["organisation.p12"] = Path(settings.SIGNING_KEY)
        for name, key in keys.items():
            add(f"keys/{name}", [key.read_bytes()])
        manifest = {"format": FORMAT, "version": VERSION, "migrations": applied, "sha256": digests}
        archive.writestr("manifest.json", json.dumps(manifest, indent=1))
    return _lacking(named, digests)


def _checked_manifest(archive: zipfile.ZipFile) -> dict[str, Any]:
    manifest = json.loads(archive.read("manifest.json"))
    if manifest["format"] != FORMAT:
        raise BackupError(f"This backup is in the format {manifest['format']}, which needs a later riskportal.")
    for name, expected in manifest["sha256"].items():
        digest = hashlib.sha256()
        with archive.open(name) as member:
            while chunk := member.read(1 << 20):
                digest.update(chunk)
        if not _MEMBER.fullmatch(name) or digest.hexdigest() != expected:
            raise BackupError(f"The backup is damaged: {name} is not as it was written.")
    return manifest


def restore(path: Path) -> None:
    """Into an empty installation. Rows go into the tables as they then were, and migrations bring them up to date."""
    try:
        archive = zipfile.ZipFile(path)
        manifest = _checked_manifest(archive)
    except (zipfile.BadZipFile, zipfile.zlib.error, KeyError, ValueError, EOFError):  # type: ignore[attr-defined]
        raise BackupError(f"{path} is not a whole riskportal backup.") from None
    executor = MigrationExecutor(connection)
    wanted, applied = [(app, name) for app, name in manifest["migrations"]], _applied(executor)
    if not set(wanted) <= executor.loader.graph.nodes.keys():
        raise BackupError(f"This backup is from riskportal {manifest['version']}: install that version or a later one.")
    if applied and any(model._base_manager.exists() for model in _models(executor.loader.project_state(applied).apps)):
        raise BackupError(
            "This database already holds data. Restore into an empty one, so that nothing is overwritten."
        )
    for app, name in dict(wanted).items():
        call_command("migrate", app, name, verbosity=0)
    with archive, transaction.atomic():  # the rows first, so that if they fail no keys or files are left behind
        _load_rows(archive, _models(executor.loader.project_state(wanted).apps))
        for name in manifest["sha256"]:
            folder, _, rest = name.partition("/")
            if folder == "files":
                default_storage.delete(rest)
                with archive.open(name) as member:
                    default_storage.save(rest, File(member))
            elif folder == "keys":
                (settings.KEYS_DIR / rest).touch(0o600)
                (settings.KEYS_DIR / rest).write_bytes(archive.read(name))
    database.forget_move()
    call_command("migrate", verbosity=0)


def _load_rows(archive: zipfile.ZipFile, models: list[type[Model]]) -> None:
    for model in models:
        with io.TextIOWrapper(archive.open(f"rows/{model._meta.label_lower}"), encoding="utf-8") as lines:
            while batch := [model(**json.loads(line)) for line in islice(lines, 500)]:
                model._base_manager.bulk_create(batch)
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)
