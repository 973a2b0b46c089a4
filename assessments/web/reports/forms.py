from django import forms

from assessments.web.forms.base import PlainErrors


class VerifyForm(PlainErrors, forms.Form):
    report = forms.FileField(
        label="Report", help_text="The PDF exactly as you received it.", widget=forms.FileInput({"accept": ".pdf"})
    )
