"""Adding, arranging and reading an assessment's photographs and drawings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import Http404

from assessments.drafts import photographs
from assessments.drafts.data import DraftData
from assessments.drafts.edits import keys
from assessments.engine.document.validation import MOST
from assessments.errors import Refused
from assessments.models import Assessment
from assessments.storage import drawings, files, images
from assessments.storage.images import Picture, Position
from riskportal.accounts.models import User

from . import access, audit, drafts, projects

MAX_BYTES = 25 * 1024 * 1024
MAX_PIXELS = images.MAX_PIXELS
LONGEST_SIDE = 2000
MOST_HELD = MOST["photographs"]
_NO_ROOM = f"was not added. An assessment holds at most {MOST_HELD} photographs and drawings"


@dataclass
class Receipt:
    """What became of the files of one upload."""

    added: list[str] = field(default_factory=list)  # keys
    repeated: list[str] = field(default_factory=list)  # names
    refused: list[str] = field(default_factory=list)  # a sentence for each
    positions: dict[str, Position] = field(default_factory=dict)  # by the picture's hash


@dataclass
class _Stored:
    name: str
    sha256: str
    answers: Mapping[str, str]


def _require_size(upload: UploadedFile) -> None:
    if (upload.size or 0) > MAX_BYTES:
        raise Refused("is larger than the limit of 25 MB")
    if upload.size == 0:
        raise Refused("is empty")


def prepare(upload: UploadedFile) -> bytes:
    """One image as the JPEG to store. A refusal reads on from the file's name."""
    _require_size(upload)
    return images.read(upload, LONGEST_SIDE).jpeg


def _pictures(upload: UploadedFile, kind: str) -> tuple[list[Picture], str]:
    """And their kind: a PDF holds drawings, whatever it came with."""
    _require_size(upload)
    start = upload.read(1024)
    if drawings.is_pdf(start):
        return [Picture(page) for page in drawings.pages(start + upload.read())], photographs.DRAWING
    return [images.read(upload, drawings.LONGEST_SIDE if kind == photographs.DRAWING else LONGEST_SIDE)], kind


def _store(jpeg: bytes) -> str:
    files.write(files.photograph(sha256 := files.digest(jpeg)), jpeg)
    return sha256


def add(user: User, assessment: Assessment, jpeg: bytes, caption: str) -> None:
    access.assessment(user, assessment.pk)
    stored = [_Stored("The photograph", _store(jpeg), {"caption": caption})]
    for reason in drafts.change(user, assessment, lambda draft: _attach(draft, stored)).refused:
        raise Refused(reason)


def add_files(
    user: User, assessment: Assessment, uploads: Iterable[UploadedFile], answers: Mapping[str, str]
) -> Receipt:
    """All that can be used, in one save, each with any `caption`, `kind` and `hazard` in `answers`."""
    if access.assessment(user, assessment.pk).is_locked:
        raise Refused(drafts.WITH_THE_REVIEWER)
    stored, refused, positions = list[_Stored](), list[str](), dict[str, Position]()
    for upload in uploads:
        name = f"“{upload.name}”"
        try:
            if len(stored) >= MOST_HELD:
                raise Refused(_NO_ROOM)
            pictures, kind = _pictures(upload, answers.get("kind", ""))
        except Refused as reason:
            refused.append(f"{name} {reason}.")
            continue
        try:
            hashes = [_store(picture.jpeg) for picture in pictures]
        except Refused as reason:
            refused.append(f"{name} was not added. {reason}")
            continue
        for page, (sha256, picture) in enumerate(zip(hashes, pictures, strict=True), 1):
            stored.append(_Stored(f"{name}, page {page}" if pictures[1:] else name, sha256, {**answers, "kind": kind}))
            positions |= {sha256: picture.position} if picture.position else {}
    receipt = drafts.change(user, assessment, lambda draft: _attach(draft, stored))
    return Receipt(receipt.added, receipt.repeated, refused + receipt.refused, positions)


def _attach(draft: DraftData, stored: list[_Stored]) -> Receipt:
    receipt = Receipt()
    for each in stored:
        hazard = each.answers.get("hazard", "")
        if photographs.twin(
            draft, each.sha256, hazard if hazard in keys(draft["hazards"]) else ""
        ):  # a double click, or a batch sent again
            receipt.repeated.append(each.name)
        elif len(draft.get("photographs", ())) >= MOST_HELD:
            receipt.refused.append(f"{each.name} {_NO_ROOM}.")
        else:
            key = photographs.add(draft, each.sha256)["key"]
            photographs.describe(draft, key, {name: answer for name, answer in each.answers.items() if answer})
            receipt.added.append(key)
    return receipt


def arrange(
    user: User,
    assessment: Assessment,
    answers: Mapping[str, Mapping[str, str]],
    *,
    move: tuple[str, str] | None = None,
    remove: str = "",
) -> None:
    """In one save: new answers by key, and one picture moved or removed."""

    def edit(draft: DraftData) -> None:
        if move:  # first, so that it passes the neighbour that it had on the page
            photographs.move(draft, *move)
        for key, given in answers.items():
            photographs.describe(draft, key, given)
        photographs.remove(draft, remove)

    drafts.change(user, assessment, edit)


@transaction.atomic
def place_site(user: User, assessment: Assessment, position: Position) -> None:
    audit.lock(audit.chain_of(assessment.project))
    project = access.project(user, assessment.project_id)
    projects.save(user, project.as_site() | position._asdict(), project)


def read(user: User, assessment_id: int, sha256: str) -> bytes:
    """A photograph of a draft or a revision that this person may see."""
    if not access.assessments(user).filter(pk=assessment_id, photographs__sha256=sha256).exists():
        named = access.revisions(user).filter(assessment=assessment_id, content__contains=sha256)
        if not any(photo["sha256"] == sha256 for r in named for photo in r.frozen["document"].get("photographs", ())):
            raise Http404
    return files.read(files.photograph(sha256))
