"""A firm's logo: checked by content, and stored upright, at report size and without its metadata."""

import io

from PIL import Image, ImageOps

from assessments.errors import Refused
from assessments.storage import files

MEGABYTES, MEGAPIXELS = 5, 25
LONGEST_SIDE = 1200


def prepare(content: bytes) -> bytes:
    """A PNG stays one, with its transparency and less any transparent margin."""
    if len(content) > MEGABYTES * 1024 * 1024:
        raise Refused(f"is larger than the limit of {MEGABYTES} MB")
    too_many_pixels = Refused(f"has more than the limit of {MEGAPIXELS} megapixels")
    try:
        with Image.open(io.BytesIO(content), formats=["JPEG", "PNG"]) as image:
            if image.width * image.height > MEGAPIXELS * 10**6:
                raise too_many_pixels
            is_png, logo = image.format == "PNG", ImageOps.exif_transpose(image)
            if logo.mode.startswith("I"):  # 16 bits a pixel, which would otherwise come out white
                logo = logo.point(lambda level: level / 257).convert("L")
            logo = logo.convert("RGBA" if is_png else "RGB")
    except Image.DecompressionBombError:
        raise too_many_pixels from None
    except (OSError, ValueError, SyntaxError):
        raise Refused("is not a whole PNG or JPEG image") from None
    if is_png:
        if not (visible := logo.getbbox()):
            raise Refused("is wholly transparent")
        logo = logo.crop(visible)
    logo.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    logo.info.clear()
    logo.save(encoded := io.BytesIO(), "PNG" if is_png else "JPEG", quality=95, subsampling=0)
    return encoded.getvalue()


def store(content: bytes) -> str:
    """Its hash."""
    logo = prepare(content)
    files.write(files.logo(sha256 := files.digest(logo)), logo)
    return sha256


def media_type(logo: bytes) -> str:
    return "image/png" if logo.startswith(b"\x89PNG") else "image/jpeg"
