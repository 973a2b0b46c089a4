"""The questions that choose a measure's hazards: by section and size, or one by one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.template import Context
from django.template.loader import render_to_string

from assessments.drafts.selections import Hazards, Selection
from assessments.engine import JsonObject
from assessments.engine.methods.hazard import SIZE
from assessments.engine.questions import Choice
from assessments.engine.working.notation import listed, plain
from assessments.findings.wording import counted
from assessments.web.forms.controls import CheckboxesControl, Control, NumberControl
from assessments.web.forms.parts import checkboxes
from assessments.web.forms.typed import AnswerError

FEW = 4  # hazards, which are simply ticked
NAMED = 12  # in a message


class OneByOne(CheckboxesControl):
    """Folded where it stands, under the filters that it is an alternative to."""

    def render(self, form: Any, context: Context, **kwargs: Any) -> str:
        in_use = form[self.name].value() or self.errors(form)
        fold = {"heading": "Or tick them one by one", "open": in_use, "inside": [super().render(form, context)]}
        return render_to_string("options/one_by_one.html", fold)


@dataclass
class Chosen:
    keys: list[str]
    names: list[str]
    in_words: str
    unsized: list[str]  # the names of those left out for want of a size
    caution: str = ""

    @property
    def summary(self) -> str:
        names = "; ".join(self.names[:NAMED]) + f"; and {len(self.names) - NAMED} more" * (len(self.names) > NAMED)
        applies = f"It applies to {counted(len(self.names), 'hazard')}: {names}."
        return " ".join(filter(None, (applies, self.left_out, self.caution)))

    @property
    def left_out(self) -> str:
        return f"Left out, since no size is known: {listed(self.unsized, NAMED)}." if self.unsized else ""


@dataclass
class Chooser:
    hazards: Hazards
    field: str  # of the boxes that tick them one by one
    label: str

    @property
    def _sections(self) -> dict[str, str]:
        found = {section: section for section in self.hazards.sections.values()}
        return found if len(found) > 1 and len(self.hazards.names) > FEW else {}

    @property
    def _sizes(self) -> list[float]:
        found = sorted(set(self.hazards.sizes.values()))
        return found if len(found) > 1 and len(self.hazards.names) > FEW else []

    @property
    def has_filters(self) -> bool:
        return bool(self._sections or self._sizes)

    def start(self, keys: Sequence[str]) -> Selection:
        """As the filters that are offered would choose these, if they can."""
        found = self.hazards.selection_of(keys) if len(keys) > 1 else Selection()
        if found.by_size and not self._sizes:
            return Selection()
        offered = found if self._sections else replace(found, sections=())
        return offered if set(self.hazards.matching(offered)) == set(keys) else Selection()

    def filters(self, start: Selection) -> list[Control]:
        help = "Leave them all unticked to choose by size alone." if self._sizes else ""
        controls = checkboxes("sections", "In which sections?", self._sections, list(start.sections), help)
        if sizes := [plain(size) for size in self._sizes]:
            here = listed(sizes, 8) if len(sizes) <= 8 else f"from {sizes[0]} to {sizes[-1]}"
            under = replace(SIZE, label="Only sizes under", help=f"The sizes here are {here} m. Leave blank for any.")
            least = replace(SIZE, label="Only sizes of at least", help="")
            controls += [
                NumberControl(("size_under",), under, start.size_under),
                NumberControl(("size_from",), least, start.size_from),
            ]
        return controls

    def controls(self, keys: Sequence[str]) -> list[Control]:
        names, start = self.hazards.names, self.start(keys)
        ticked = [] if start else list(names if len(names) == 1 else keys)
        if not self.has_filters:
            return checkboxes(self.field, self.label, names, ticked, required=True)
        return [*self.filters(start), OneByOne((self.field,), Choice(self.label, names), ticked)]

    def selection(self, given: JsonObject) -> Selection:
        selection = Selection(given.get("sections", ()), given.get("size_from"), given.get("size_under"))
        if selection and given.get(self.field):
            raise AnswerError(self.field, "Choose by section and size, or tick them one by one, but not both")
        if not (selection or given.get(self.field)):
            raise AnswerError(self._first, "Choose what it applies to: by section or size, or one by one")
        return selection

    @property
    def _first(self) -> str:
        return "sections" if self._sections else "size_under" if self._sizes else self.field

    def read(self, given: JsonObject) -> Chosen:
        selection, names = self.selection(given), self.hazards.names
        keys = self.hazards.matching(selection) if selection else [key for key in names if key in given[self.field]]
        if not keys:
            field = "size_under" if selection.size_under else "size_from"
            raise AnswerError(field, f"No hazard there has a size {selection.sizes_in_words}")
        unsized = [names[key] for key in self.hazards.unsized(selection)]
        return Chosen(keys, [names[key] for key in keys], self.hazards.in_words(keys, selection), unsized)
