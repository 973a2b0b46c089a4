"""What a site is, whom it is shared with, and the merging of sites and parks."""

from typing import Any

from django import forms

from assessments.engine import JsonObject
from assessments.engine.document.criteria import VERDICT_LABELS
from assessments.engine.questions import Number
from assessments.engine.working.notation import plain
from assessments.exchange.places.degrees import read_degrees
from assessments.exchange.places.position import PositionError
from assessments.models import Park, Project, Site, SiteRecord
from assessments.services import access, screening, shares, site_details, site_standing
from assessments.web.forms.base import PlainErrors, SavesChanges
from assessments.web.forms.fields import DayField, NumberField
from riskportal.accounts.models import Organisation, User


def _line(label: str, help_text: str = "", *, required: bool = False) -> forms.CharField:
    return forms.CharField(label=label, max_length=200, required=required, help_text=help_text)


class SiteForm(PlainErrors, SavesChanges, forms.Form):
    name = _line("Name", required=True)
    park = _line("Park", required=True)
    owner = _line("Owner (optional)", "The person or position that answers for the site.")
    reference = _line("Asset reference (optional)")
    latitude = _line("Latitude (optional)", "Write -33.72, 33.72 S or 33°43′12″S, or paste both into one box.")
    longitude = _line("Longitude")
    next_inspection = DayField("Next inspection by (optional)", required=False)

    slope_class = forms.ChoiceField(label="Class of slope", required=False)
    facility_group = forms.ChoiceField(label="Facility group", required=False)
    reach = NumberField(
        Number("Reach", maximum=1, help="The chance that a failure reaches the facility. It is 1 if empty.")
    )

    legacy_verdict = forms.ChoiceField(label="Its verdict", required=False, choices={"": "None", **VERDICT_LABELS})
    legacy_individual_risk = NumberField(Number("Its individual risk", maximum=1))
    legacy_pll = NumberField(Number("Its PLL", maximum=1000))
    legacy_source = _line("Who wrote it")
    legacy_year = NumberField(Number("Its year", minimum=1900, maximum=2099, whole=True))

    FOLDS = {"Screening": ("slope_class", "facility_group", "reach"), "What an old report found": ("legacy_",)}

    def __init__(self, user: User, site: Site | None, data: Any) -> None:
        super().__init__(data, initial=vars(site) | {"park": site.park.name} if site else {})
        self.site, self.parks, tables = site, access.parks(user), screening.in_force()
        self.fields["park"].widget.attrs["list"] = "parks"
        for name, table, unit in (
            ("slope_class", tables.classes, "failures a year"),
            ("facility_group", tables.groups, "deaths in a direct hit"),
        ):
            choices = {key: f"{key} ({plain(value, 3)} {unit})" for key, value in table.items()}
            self.fields[name].choices = {"": "Not screened", **choices}  # type: ignore[attr-defined]

    @property
    def groups(self) -> list[JsonObject]:
        """The fields that are always shown, and then each fold."""
        folded = {title: [each for each in self if each.name.startswith(names)] for title, names in self.FOLDS.items()}
        usual = [each for each in self if not any(each in fields for fields in folded.values())]
        return [
            {"title": title, "fields": fields, "is_open": any(each.value() for each in fields)}
            for title, fields in ({"": usual} | folded).items()
        ]

    @property
    def changes(self) -> JsonObject:
        """One box can hold both coordinates."""
        found, angles = super().changes, ("latitude", "longitude")
        return found | {name: self.cleaned_data[name] for name in angles if found.keys() & angles}

    def clean(self) -> JsonObject:
        given = self.cleaned_data
        try:
            at = read_degrees(
                given.get("latitude", ""), given.get("longitude", ""), self.site.position if self.site else None
            )
            given["latitude"], given["longitude"] = at or (None, None)
        except PositionError as error:
            self.add_error(error.field, str(error))
        return given


class ShareForm(PlainErrors, forms.Form):
    firm = forms.ModelChoiceField(Organisation.objects.none(), label="Firm", empty_label="Choose one")

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["firm"].queryset = shares.firms()  # type: ignore[attr-defined]


class _Projects(forms.ModelChoiceField):
    def label_from_instance(self, project: Project) -> str:
        latest = (
            project.assessments.filter(revisions__isnull=False).latest("revisions__pk").revisions.latest("pk").review
        )
        return f"{latest.site}, {latest.park}, by {project.organisation}"


class PartingForm(PlainErrors, forms.Form):
    project = _Projects(None, label="The work that is of another place", widget=forms.RadioSelect)
    name = _line("Name of that place", required=True)
    events = forms.ChoiceField(
        label="Where the events happened that name no hazard",
        choices={"here": "At this site", "there": "At the other place"},
        widget=forms.RadioSelect,
    )

    def __init__(self, site: Site, data: Any) -> None:
        super().__init__(data)
        self.fields["project"].queryset = site_details.submitted_projects(site)  # type: ignore[attr-defined]
        if not site_standing.records(SiteRecord.Kind.EVENT).filter(site=site, revision=None).exists():
            del self.fields["events"]


class ParkForm(PlainErrors, forms.Form):
    name = _line("Name", required=True)
    into = forms.ModelChoiceField(
        Park.objects.none(),
        label="Or merge it into",
        required=False,
        empty_label="No other park",
        help_text="Its sites and its managers move to that park. This cannot be undone.",
    )

    def __init__(self, user: User, park: Park, data: Any) -> None:
        super().__init__(data, initial={"name": park.name})
        self.fields["into"].queryset = access.parks(user).exclude(pk=park.pk)  # type: ignore[attr-defined]
