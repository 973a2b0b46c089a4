from typing import Any, NoReturn

from django.db import models


class PermanentError(Exception):
    """Something tried to change or delete a permanent record."""


class _PermanentRows(models.QuerySet):
    def update(self, **kwargs: Any) -> NoReturn:
        raise PermanentError(self.model.__name__)

    def delete(self) -> NoReturn:
        raise PermanentError(self.model.__name__)


class Permanent(models.Model):
    """A row that is written once, and never edited or deleted."""

    objects = _PermanentRows.as_manager()

    class Meta:
        abstract = True

    def save(self, **kwargs: Any) -> None:
        if not self._state.adding:
            raise PermanentError(type(self).__name__)
        super().save(**{**kwargs, "force_insert": True})

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise PermanentError(type(self).__name__)
