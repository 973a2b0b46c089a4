"""The questions about a site."""

from dataclasses import replace

from assessments.engine import JsonObject
from assessments.engine.document.schema import Site
from assessments.models import Project
from assessments.services import access
from assessments.web.forms.controls import Control
from assessments.web.forms.parts import controls_for
from assessments.web.http import SignedIn
from riskportal.accounts.models import Role

_HELP = {
    "name": "The track, lookout, building or road.",
    "location": "In words, such as 400 m below the car park.",
}


def site_controls(stored: JsonObject, names: tuple[str, ...] | None = None) -> list[Control]:
    controls = controls_for(Site, stored, names)
    for each in controls:
        each.required, each.question = (
            each.name in ("park", "name"),
            replace(each.question, help=_HELP.get(each.name, "")),
        )
    return controls


def chosen_project(request: SignedIn) -> Project | None:
    access.require(request.user, Role.PRACTITIONER)
    chosen = request.GET.get("project", "")
    return access.project(request.user, int(chosen[:18])) if chosen.isdecimal() else None
