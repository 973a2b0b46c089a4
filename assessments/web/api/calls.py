"""What every route of the API shares."""

from typing import Annotated

from django.http import HttpRequest
from ninja import Field
from ninja.pagination import PageNumberPagination

from riskportal.accounts.models import User

Id = Annotated[int, Field(ge=1, le=10**15)]


class Call(HttpRequest):
    auth: User


class Pages(PageNumberPagination):
    class Input(PageNumberPagination.Input):
        page: int = Field(1, ge=1, le=10**6)
