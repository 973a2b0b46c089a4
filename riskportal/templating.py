"""Django's templates, letting go of a page's context once it is drawn.

A context refers to itself, so the draft in it would wait for the garbage collector, and every sixth request would
then take twice as long.
"""

from typing import Any

from django.http import HttpRequest
from django.template.backends import django as backend
from django.template.context import ContextDict, make_context
from django.utils.safestring import SafeString


class Template(backend.Template):
    def render(self, context: Any = None, request: HttpRequest | None = None) -> SafeString:
        made = make_context(context, request)
        try:
            return self.template.render(made)
        finally:
            for layer in made.dicts:
                if isinstance(layer, ContextDict):
                    layer.clear()


class Templates(backend.DjangoTemplates):
    def get_template(self, template_name: str) -> Template:
        return Template(super().get_template(template_name).template, self)
