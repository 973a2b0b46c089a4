"""Site photographs: checked by content, and stored upright, at report size and without their metadata."""

import io

from django.core.files.uploadedfile import UploadedFile
from django.http import Http404
from PIL import Image, ImageOps

from assessments.drafts.data import DraftData
from assessments.drafts.edits import keys, new_key
from assessments.errors import Refused
from assessments.models import Assessment
from assessments.storage import files
from riskportal.accounts.models import User

from . import access, drafts

MAX_BYTES = 25 * 1024 * 1024
MAX_PIXELS = 80_000_000
LONGEST_SIDE = 2000


def prepare(upload: UploadedFile) -> bytes:
    if (upload.size or 0) > MAX_BYTES:
        raise Refused("is larger than the limit of 25 MB")
    too_many_pixels = Refused(f"has more than the limit of {MAX_PIXELS // 10**6} megapixels")
    try:
        with Image.open(upload, formats=["JPEG", "PNG", "WEBP"]) as image:
            if image.width * image.height > MAX_PIXELS:
                raise too_many_pixels
            image.draft("RGB", (LONGEST_SIDE, LONGEST_SIDE))
            upright = ImageOps.exif_transpose(image)
            if upright.mode.startswith("I"):  # 16 bits a pixel, which would otherwise come out white
                upright = upright.point(lambda level: level / 257).convert("L")
            upright = upright.convert("RGBA") if upright.mode in ("1", "P") else upright  # so that it scales smoothly
            upright.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
            upright = upright.convert("RGBA")
    except Image.DecompressionBombError:
        raise too_many_pixels from None
    except (OSError, ValueError, SyntaxError):
        raise Refused("is not a whole JPEG, PNG or WebP image") from None
    flat = Image.new("RGB", upright.size, "white")
    flat.paste(upright, mask=upright)
    flat.save(jpeg := io.BytesIO(), "JPEG", quality=85)
    return jpeg.getvalue()


def add(user: User, assessment: Assessment, jpeg: bytes, caption: str) -> None:
    sha256 = files.digest(jpeg)
    access.assessment(user, assessment.pk)
    files.write(files.photograph(sha256), jpeg)

    def attach(draft: DraftData) -> None:
        held = draft.setdefault("photographs", [])
        if not any(photo["sha256"] == sha256 for photo in held):  # a double click
            held.append({"key": new_key(f"photo-{sha256[:8]}", keys(held)), "caption": caption, "sha256": sha256})

    drafts.change(user, assessment, attach)


def read(user: User, assessment_id: int, sha256: str) -> bytes:
    """A photograph of a draft or a revision that this person may see."""
    if not access.assessments(user).filter(pk=assessment_id, photographs__sha256=sha256).exists():
        named = access.revisions(user).filter(assessment=assessment_id, content__contains=sha256)
        if not any(photo["sha256"] == sha256 for r in named for photo in r.frozen["document"].get("photographs", ())):
            raise Http404
    return files.read(files.photograph(sha256))
