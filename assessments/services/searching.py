"""What is typed in a search box, as a filter."""

from collections.abc import Sequence

from django.db.models import Q

MOST_WORDS = 10


def words(search: str) -> list[str]:
    """Without NUL, which PostgreSQL refuses."""
    return search.replace("\x00", "").split()[:MOST_WORDS]


def each_word_in(fields: Sequence[str], search: str) -> Q:
    """Each may be in a different field."""
    return Q(*(Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR) for word in words(search)))
