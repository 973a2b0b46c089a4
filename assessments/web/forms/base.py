from typing import Any

from django import forms


class PlainErrors(forms.BaseForm):
    """Errors that name their field, so that they read the same in the summary as beside it."""

    use_required_attribute = False

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""
        for name, field in self.fields.items():
            label = field.label or name.replace("_", " ").capitalize()
            field.error_messages = field.error_messages | {"required": f"{label} is required"}
