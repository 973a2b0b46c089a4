"""The photographs on a hazard's own page."""

from django.http import HttpRequest

from assessments.drafts.data import DraftData
from assessments.drafts.photographs import as_printed
from assessments.engine import JsonObject

from . import positions
from .forms import IMAGES


def panel(request: HttpRequest, draft: DraftData, hazard: str) -> JsonObject:
    own = [placed for placed in as_printed(draft) if placed.photo.get("hazard") == hazard]
    offered = {} if "latitude" in draft.get("site", {}) else positions.offered(request)
    located = next((placed for placed in own if placed.photo["sha256"] in offered), None)
    return {"hazard": hazard, "pictures": own, "located": located, "accept": IMAGES}
