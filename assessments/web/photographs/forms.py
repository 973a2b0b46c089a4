"""Adding pictures, and describing all of them at once."""

from dataclasses import dataclass, field

from django import forms
from django.http import QueryDict

from assessments.drafts.data import DraftData
from assessments.drafts.edits import names_of
from assessments.drafts.photographs import MOVES, Placed, as_printed
from assessments.engine.document.schema import CAPTION, PICTURE
from assessments.storage.drawings import MOST_PAGES
from assessments.storage.images import Position
from assessments.web.forms.base import PlainErrors
from assessments.web.forms.typed import AnswerError, text_in

IMAGES = "image/jpeg,image/png,image/webp,image/heic,image/heif,.heic,.heif"
KINDS = {kind: PICTURE.label_of(kind) for kind in PICTURE.options}


def _hazards(draft: DraftData) -> dict[str, str]:
    return {"": "The site as a whole"} | names_of(draft["hazards"])


def caption_of(typed: str) -> str:
    return text_in({"caption": " ".join(typed.split())}, "caption", CAPTION)


class _Files(forms.FileInput):
    allow_multiple_selected = True


class UploadForm(PlainErrors, forms.Form):
    """The files are added whatever is wrong with its other answers, since a browser will not choose them again."""

    image = forms.Field(
        label="Files",
        help_text=f"JPEG, HEIC, PNG or WebP, or a PDF of up to {MOST_PAGES} drawings. Choose several at once, "
        "of up to 25 MB each.",
        widget=_Files({"accept": f"{IMAGES},application/pdf"}),
    )
    kind = forms.ChoiceField(label=PICTURE.label, choices=KINDS, required=False)
    hazard = forms.CharField(label="Shows", required=False)
    caption = forms.CharField(
        label="Caption (optional)", required=False, widget=forms.TextInput({"maxlength": CAPTION.max_length})
    )

    def __init__(self, draft: DraftData, data: QueryDict | None, files: object) -> None:
        super().__init__(data, files)
        self.fields["image"].error_messages["required"] = "Choose at least one file"
        self.fields["hazard"].widget = forms.Select(choices=list(_hazards(draft).items()))

    def clean_caption(self) -> str:
        try:
            return caption_of(self.cleaned_data["caption"])
        except AnswerError as fault:
            raise forms.ValidationError(f"{fault.message}. It was left blank") from None

    @property
    def answers(self) -> dict[str, str]:
        """Those that are sound."""
        return {name: answer for name, answer in self.cleaned_data.items() if name != "image"}


@dataclass
class Card:
    """One picture's fields. Each is sent with the value that it was drawn with, so only a change is saved."""

    placed: Placed
    position: Position | None
    drawn: dict[str, str]
    values: dict[str, str]
    error: str = ""
    changed: dict[str, str] = field(default_factory=dict)

    @property
    def key(self) -> str:
        return self.placed.photo["key"]

    def read(self, data: QueryDict) -> None:
        for name in self.drawn:
            if (typed := data.get(f"{self.key}.{name}")) is not None:
                self.drawn[name], self.values[name] = data.get(f"{self.key}.{name}.was", self.drawn[name]), typed
        self.changed = {name: typed for name, typed in self.values.items() if typed != self.drawn[name]}
        if "caption" in self.changed:
            try:
                self.changed["caption"] = caption_of(self.changed["caption"])
            except AnswerError as fault:
                self.error = fault.message


class Arrangement:
    """The gallery as one form, so that any of its buttons saves all that was typed."""

    def __init__(self, draft: DraftData, positions: dict[str, Position], data: QueryDict | None = None) -> None:
        self.data, self.kinds = data or QueryDict(), KINDS
        self.hazards = _hazards(draft)
        self.cards = []
        for placed in as_printed(draft):
            stored = {"caption": "", "kind": "photograph", "hazard": ""}
            stored = {name: placed.photo.get(name, default) for name, default in stored.items()}
            self.cards.append(card := Card(placed, positions.get(placed.photo["sha256"]), stored, dict(stored)))
            card.read(self.data)

    @property
    def faulty(self) -> list[Card]:
        return [card for card in self.cards if card.error]

    @property
    def answers(self) -> dict[str, dict[str, str]]:
        return {card.key: card.changed for card in self.cards if card.changed}

    @property
    def located(self) -> Card | None:
        """The first whose position is on offer."""
        return next((card for card in self.cards if card.position), None)

    def pressed(self, button: str) -> Card | None:
        return next((card for card in self.cards if card.key == self.data.get(button)), None)

    @property
    def move(self) -> tuple[str, str] | None:
        return next(((card.key, where) for where in MOVES if (card := self.pressed(where))), None)
