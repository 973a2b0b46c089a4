"""An uploaded image as the JPEG that is stored: checked by content, upright, at report size and without metadata."""

import io
import struct
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, NamedTuple

from PIL import ExifTags, Image, ImageOps

from assessments.errors import Refused

MAX_PIXELS = 80_000_000
TOO_MANY_PIXELS = f"more than the limit of {MAX_PIXELS // 10**6} megapixels"
_MOST_BOXES = 20  # before the pixels of a HEIC file, which usually has two
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, RuntimeError, TypeError, struct.error)


class Position(NamedTuple):
    latitude: float
    longitude: float


@dataclass
class Picture:
    jpeg: bytes
    position: Position | None = None  # where the camera said it was, which the JPEG no longer says


def read(file: IO[bytes], longest_side: int) -> Picture:
    """A refusal reads on from the file's name."""
    try:
        with Image.open(file, formats=_formats(file)) as image:
            if image.width * image.height > MAX_PIXELS:
                raise Refused(f"has {TOO_MANY_PIXELS}")
            image.draft("RGB", (longest_side, longest_side))
            position = _position(image)
            small = _reduced(ImageOps.exif_transpose(image), longest_side)
            return Picture(as_jpeg(_in_srgb(small, image.info.get("icc_profile"))), position)
    except Image.DecompressionBombError:
        raise Refused(f"has {TOO_MANY_PIXELS}") from None
    except _DAMAGE:
        raise Refused("is not a whole JPEG, HEIC, PNG or WebP image") from None


def _formats(file: IO[bytes]) -> list[str]:
    file.seek(0)
    if file.read(8)[4:] != b"ftyp":
        return ["JPEG", "PNG", "WEBP"]
    from pillow_heif import register_heif_opener

    _require_whole(file)
    register_heif_opener(thumbnails=False)
    return ["HEIF"]


def _require_whole(heic: IO[bytes]) -> None:
    """The decoder makes up whatever is missing from a file that was cut short. Its boxes each state their length."""
    size, start = heic.seek(0, io.SEEK_END), 0
    for _ in range(_MOST_BOXES):
        heic.seek(start)
        length, name, long_length = struct.unpack(">I4sQ", heic.read(16))
        if (start := start + (long_length if length == 1 else length)) > size:
            raise EOFError
        if name == b"mdat":  # the pixels; some phones put more after them, in a form of their own
            return


def _reduced(image: Image.Image, longest_side: int) -> Image.Image:
    if image.mode.startswith("I"):  # 16 bits a pixel, which would otherwise come out white
        image = image.point(lambda level: level / 257).convert("L")
    image = image.convert("RGBA") if image.mode in ("1", "P") else image  # so that it scales smoothly
    image.thumbnail((longest_side, longest_side))
    return image


def _in_srgb(image: Image.Image, profile: bytes | None) -> Image.Image:
    """Phones record a wider range of colour, which looks dull once its profile is gone."""
    if profile and image.mode == "RGB":
        from PIL import ImageCms

        with suppress(ImageCms.PyCMSError):
            return ImageCms.profileToProfile(image, io.BytesIO(profile), ImageCms.createProfile("sRGB")) or image
    return image


def as_jpeg(image: Image.Image) -> bytes:
    """Its pixels on white, and nothing else that it carries."""
    flat, pixels = Image.new("RGB", image.size, "white"), image.convert("RGBA")
    flat.paste(pixels, mask=pixels)
    flat.save(jpeg := io.BytesIO(), "JPEG", quality=85)
    return jpeg.getvalue()


def _position(image: Image.Image) -> Position | None:
    tags = ExifTags.GPS
    with suppress(KeyError, ZeroDivisionError, *_DAMAGE):
        gps = image.getexif().get_ifd(ExifTags.IFD.GPSInfo)
        latitude = _degrees(gps[tags.GPSLatitude]) * {"N": 1, "S": -1}[gps[tags.GPSLatitudeRef]]
        longitude = _degrees(gps[tags.GPSLongitude]) * {"E": 1, "W": -1}[gps[tags.GPSLongitudeRef]]
        if abs(latitude) <= 90 and abs(longitude) <= 180 and (latitude or longitude):  # zeros mean that it had no fix
            return Position(latitude, longitude)
    return None


def _degrees(angle: tuple[float, float, float]) -> float:
    degrees, minutes, seconds = map(float, angle)
    return round(degrees + minutes / 60 + seconds / 3600, 5)  # about a metre
