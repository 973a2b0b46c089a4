"""The pages of an uploaded PDF as JPEGs.

PDFium draws them in a process of its own: it cannot be shared between threads, nor stopped in the middle of a page.
"""

import base64
import json
import subprocess
import sys
from contextlib import suppress
from typing import Any

from assessments.errors import Refused

from . import images

LONGEST_SIDE = 3600  # 218 dots an inch of an A3 sheet
MOST_PAGES = 10
MOST_SECONDS = 30
_MOST_MEMORY = 2 * 1024**3
_INSTEAD = "Save the drawing as a PNG or JPEG, and add that"


def is_pdf(start: bytes) -> bool:
    return start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"%PDF-")


def pages(pdf: bytes) -> list[bytes]:
    """A refusal reads on from the file's name."""
    command = [sys.executable, "-P", "-m", __name__]
    try:
        drawn = subprocess.run(command, input=pdf, capture_output=True, timeout=MOST_SECONDS, check=True)
    except subprocess.TimeoutExpired:
        raise Refused(f"takes more than {MOST_SECONDS} seconds to draw. {_INSTEAD}") from None
    except subprocess.CalledProcessError:
        raise Refused(f"could not be drawn. {_INSTEAD}") from None
    answer = json.loads(drawn.stdout)
    if "refused" in answer:
        raise Refused(answer["refused"])
    return [base64.b64decode(page) for page in answer["pages"]]


def _draw(pdf: bytes) -> list[bytes]:
    import pypdfium2 as pdfium

    try:
        document = pdfium.PdfDocument(pdf)
        if len(document) > MOST_PAGES:
            raise Refused(f"has {len(document):,} pages; the limit is {MOST_PAGES}. Save only the sheets that you need")
        document.init_forms()  # a title block is often a filled-in form
        sheets = list(document)
        for number, sheet in enumerate(sheets, 1):
            for image in sheet.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]):
                width, height = image.get_px_size()
                if width * height > images.MAX_PIXELS:
                    raise Refused(f"has an image on page {number} of {images.TOO_MANY_PIXELS}")
        return [_jpeg(sheet) for sheet in sheets]
    except pdfium.PdfiumError as error:
        if error.err_code == pdfium.raw.FPDF_ERR_PASSWORD:
            raise Refused("needs a password. Save a copy without one") from None
        raise Refused("is not a whole PDF") from None


def _jpeg(sheet: Any) -> bytes:
    scale = (LONGEST_SIDE - 0.5) / max(sheet.get_size())  # PDFium rounds up
    return images.as_jpeg(sheet.render(scale=scale).to_pil())


def _main() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    try:
        json.dump({"pages": [base64.b64encode(page).decode() for page in _draw(sys.stdin.buffer.read())]}, sys.stdout)
    except Refused as reason:
        json.dump({"refused": str(reason)}, sys.stdout)


if __name__ == "__main__":
    _main()
