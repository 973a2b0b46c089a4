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


class SavesChanges(forms.BaseForm):
    """Each field is sent with the value that it was drawn with, so that a save never undoes someone else's."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            field.show_hidden_initial = True

    @property
    def changes(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.changed_data}
