"""The names of parks and sites, reduced so that their usual spellings agree."""

import re
import unicodedata
from difflib import SequenceMatcher

ALIKE = 0.8
_SHORT = {
    "the": "",
    "&": "and",
    "mt": "mount",
    "mtn": "mountain",
    "mtns": "mountains",
    "rd": "road",
    "hwy": "highway",
    "tk": "track",
    "trk": "track",
    "ck": "creek",
    "pt": "point",
    "nr": "nature reserve",
    "sca": "state conservation area",
}
_NATIONAL_PARK = re.compile(r" (np|n p|nat(ional|l)? (park|pk))$")


def key(name: str) -> str:
    """Without capitals, accents, punctuation or abbreviations."""
    bare = re.sub(r"['’\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.casefold()))
    words = (_SHORT.get(word, word) for word in re.findall(r"\w+|&", bare))
    return (" ".join(filter(None, words)) or bare.strip())[:200]


def park_key(name: str) -> str:
    """A national park goes by its name alone. A reserve of that name is another place."""
    return _NATIONAL_PARK.sub("", key(name))


def are_alike(first: str, second: str) -> bool:
    """Of two keys: one's words are all in the other, or they differ by a slip."""
    ours, theirs = set(first.split()), set(second.split())
    if ours and theirs and (ours <= theirs or theirs <= ours):
        return True
    match = SequenceMatcher(None, first, second)
    return match.real_quick_ratio() >= ALIKE and match.quick_ratio() >= ALIKE and match.ratio() >= ALIKE
