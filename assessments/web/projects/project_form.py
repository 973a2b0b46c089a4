"""A project's details, with its position given in degrees or on the MGA grid."""

from typing import Any

from crispy_forms.helper import FormHelper
from crispy_forms.layout import HTML, Layout
from django import forms
from django.conf import settings

from assessments.engine import JsonObject
from assessments.exchange.places.degrees import read_degrees
from assessments.exchange.places.doubts import Doubt, doubt_about
from assessments.exchange.places.mga import read_mga
from assessments.exchange.places.position import Landmark, Position, PositionError
from assessments.exchange.places.towns import TOWNS
from assessments.exchange.places.words import distance, whereabouts
from assessments.models import Project
from assessments.services import projects
from assessments.web.forms.controls import Control, box
from assessments.web.forms.parts import PartForm
from riskportal.accounts.models import User

from .forms import site_controls

_DEGREES, _MGA = ("latitude", "longitude"), ("easting", "northing", "zone")
_SAME_KM = 0.02


class _AngleControl(Control):
    """Only a box: the form reads the two together."""

    def fields(self) -> dict[str, forms.Field]:
        return {self.name: box(self.stored)}


def _key(position: Position) -> str:
    return f"{position.latitude}, {position.longitude}"


class ProjectForm(PartForm):
    """The buttons `take` and `keep` answer a doubt. Each holds its position, so that it vouches for no other."""

    def __init__(self, user: User, project: Project | None, data: Any = None) -> None:
        if data and (taken := data.get("take")):
            data = data.dict() | dict.fromkeys(_MGA, "") | {"keep": taken}
            data["latitude"], _, data["longitude"] = taken.partition(", ")
        controls = site_controls(project.as_site() if project else {})
        super().__init__(
            [
                _AngleControl(each.path, each.question, each.stored) if each.name in _DEGREES else each
                for each in controls
            ],
            data,
        )
        self.fields.update({name: box() for name in (*_MGA, "keep")})
        for name in _DEGREES:
            del self.fields[name].widget.attrs["aria-describedby"]  # Django's own leads to the error
        self.user, self.project = user, project
        self.saved = projects.position_of(project) if project else None
        self.position = None if self.is_bound else self.saved
        self.sites: list[Landmark] = projects.other_sites(user, project.park, project) if project else []
        self.doubt: Doubt | None = None
        self.fault = ""

    @property
    def helper(self) -> FormHelper:
        helper = super().helper
        shown = {each.name: each for each in self.controls if each.name != "longitude"}
        helper.layout = Layout(*(shown | {"latitude": HTML('{% include "projects/position.html" %}')}).values())
        return helper

    def clean(self) -> JsonObject:
        typed = super().clean()
        self.sites = projects.other_sites(self.user, self.answers.get(("park",)) or "", self.project)
        try:
            self._locate(typed)
        except PositionError as error:
            self.fault = str(error)
            self.add_error(error.field, self.fault)
        self.answers["latitude",], self.answers["longitude",] = self.position or (None, None)
        return typed

    def _locate(self, typed: JsonObject) -> None:
        latitude, longitude = (typed.get(name, "") for name in _DEGREES)
        in_degrees = read_degrees(latitude, longitude, self.saved)
        on_grid = read_mga(*(typed.get(name, "") for name in _MGA))
        if on_grid and in_degrees and in_degrees != self.saved and (gap := on_grid.km_to(in_degrees)) > _SAME_KM:
            raise PositionError(
                "easting", f"Easting and northing are {distance(gap)} from the latitude and longitude: clear one pair"
            )
        self.position = on_grid or in_degrees
        if self.position and self.position != self.saved and typed.get("keep") != _key(self.position):
            self.doubt = doubt_about(self.position, self.sites, from_mga=bool(on_grid))
        if self.doubt:
            self.add_error("keep", f"Position: {self.doubt.question}")

    @property
    def uses_mga(self) -> bool:
        return any(self[name].value() for name in _MGA)

    @property
    def echo(self) -> JsonObject:
        """The position as it was understood, any that is suggested instead, and what the map draws."""
        places = {"typed": self.position, "suggested": self.doubt and self.doubt.suggestion}
        return {
            name: {"at": at, "key": _key(at), "words": whereabouts(at, self.sites)} for name, at in places.items() if at
        } | {"map": {"at": self.position, "sites": [site._asdict() for site in self.sites]}}

    @property
    def background(self) -> JsonObject:
        """Tiles name the towns themselves."""
        towns = [] if settings.MAP_TILES else [town._asdict() for town in TOWNS]
        return {"tiles": settings.MAP_TILES, "attribution": settings.MAP_ATTRIBUTION, "towns": towns}
