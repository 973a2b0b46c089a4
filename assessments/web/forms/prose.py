"""The box for a long text, which static/js/prose/ improves."""

from django import forms
from django.urls import reverse_lazy

# Those that a report prints as passages. The others are notes, and buttons under each would crowd the wizard.
MAIN_TEXTS = {
    *("description", "independence_basis", "certainty_basis", "departures"),
    *("conclusions", "recommendations", "alarp_argument", "limitations"),
}


def prose_area(*, buttons: bool = True) -> forms.Textarea:
    """It takes a paste from Word, with or without the buttons and their preview."""
    return forms.Textarea({"rows": 3, "data-prose": True, "data-preview": buttons and reverse_lazy("prose-preview")})
