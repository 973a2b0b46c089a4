"""Questions that are answered with a file."""

import base64
import zlib
from dataclasses import dataclass
from typing import Any, ClassVar

from django import forms

from assessments.engine import JsonObject
from assessments.engine.document.json_files import MAX_BYTES

from .controls import Control
from .typed import Typed, sentence


class FileControl(Control):
    def fields(self) -> dict[str, forms.Field]:
        empty = {"empty": sentence(self.question.label, "is empty")}
        return {self.name: forms.FileField(required=False, error_messages=empty)}


@dataclass(eq=False)
class HeldFileControl(FileControl):
    """A table or document, read as its name and content. The page holds on to it while the form is corrected."""

    most: int = MAX_BYTES

    TEMPLATE = "file"
    MOST_HELD: ClassVar[int] = 10 * 1024 * 1024  # compressed, so that the form stays within the size of a request

    def fields(self) -> dict[str, forms.Field]:
        return super().fields() | {f"{self.name}__{part}": forms.CharField(required=False) for part in ("name", "held")}

    def read(self, values: Typed) -> Any:
        if file := values.get(self.name):
            return file.name, file.read(self.most + 1)
        try:
            held = base64.b64decode(values.get(f"{self.name}__held", ""))
            content = zlib.decompressobj().decompress(held, self.most + 1)
        except (ValueError, zlib.error):
            return None
        return (values.get(f"{self.name}__name", ""), content) if content else None

    def context(self, form: Any) -> JsonObject:
        name, content = form.answers.get(self.path) or ("", b"")
        if not 0 < len(content) <= self.most or len(held := zlib.compress(content, 3)) > self.MOST_HELD:
            return {}
        return {"held_name": name, "held": base64.b64encode(held).decode()}
