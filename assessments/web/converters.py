from django.urls.converters import IntConverter, StringConverter


class Id(IntConverter):
    """Short enough for any database to look up."""

    regex = "[0-9]{1,15}"


class Address(StringConverter):
    regex = r"[A-Za-z0-9_.-]{1,400}"
