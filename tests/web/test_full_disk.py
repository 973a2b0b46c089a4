"""A full disk is named, loses nothing, and leaves nothing half-written."""

import errno
import json
import os
import shutil
from contextlib import closing
from types import SimpleNamespace

import pytest
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile as Upload
from django.core.files.uploadhandler import TemporaryFileUploadHandler
from django.db import OperationalError, connection

from assessments.services import reports
from riskportal.operations import full_disk

from .conftest import start, work
from .test_photographs import picture


def no_space(*_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.fixture
def full_store(settings, tmp_path, monkeypatch):
    """It fills part-way through a file."""
    default = settings.STORAGES["default"] | {"OPTIONS": {"location": tmp_path}}
    settings.STORAGES = settings.STORAGES | {"default": default}

    def chunks(_):
        yield b"the start"
        no_space()

    with monkeypatch.context() as patch:
        patch.setattr(ContentFile, "chunks", chunks)
        yield SimpleNamespace(make_room=patch.undo, files=lambda: list(tmp_path.glob("*/*")))


def upload(owner, content):
    gallery = owner.get(f"/assessments/{start(owner).pk}/photographs/")
    return gallery.submit({"image": Upload("a.jpg", content), "caption": "The gully"}, "Add photograph")


def test_a_photograph_is_refused_on_its_form(owner, full_store):
    page = upload(owner, picture())
    assert "file store is full" in page.errors[0] and page.value("caption") == "The gully"
    assert not full_store.files()


def test_a_report_fails_with_the_reason_and_can_be_retried(owner, administrator, plain_reports, full_store):
    job = reports.request_draft(owner.account, start(owner))
    work()
    assert "file store is full" in owner.get(f"/jobs/{job.pk}/").text and not full_store.files()
    page = administrator.get("/operations/")
    assert "file store is full" in page.text
    full_store.make_room()
    page.save(button="Retry")
    work()
    assert "report is ready" in owner.get(f"/jobs/{job.pk}/").text


def test_a_large_upload_that_cannot_be_spooled_gets_a_page(owner, monkeypatch):
    monkeypatch.setattr(TemporaryFileUploadHandler, "receive_data_chunk", no_space)
    owner.client.raise_request_exception = False
    page = upload(owner, picture() + bytes(3_000_000))
    assert page.status == 507 and "disk is full" in page.text


def test_a_save_that_fills_the_database_hands_back_what_was_typed(rf):
    fill = {
        "sqlite": ["PRAGMA temp.max_page_count = 5", "CREATE TEMP TABLE filler AS SELECT zeroblob(1000000)"],
        "postgresql": ["DO 'BEGIN RAISE disk_full; END'"],
    }
    # A connection of its own, since the limit lasts as long as that does.
    try:
        with closing(connection.copy()) as another, another.cursor() as cursor:
            for statement in fill[connection.vendor]:
                cursor.execute(statement)
    except OperationalError:
        response = full_disk.server_error(rf.post("/", {"caption": "The gully"}))
    assert response.status_code == 507 and b"The gully" in response.content


def test_it_is_not_ready(owner, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1_000_000))
    ready = owner.get("/ready/")
    said = json.loads(ready.content)
    assert (ready.status, said["status"], said["files"], said["disk"]) == (503, "unavailable", False, False)
    assert said["database"] and said["broker"]
