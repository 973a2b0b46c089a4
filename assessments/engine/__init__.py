"""Risk to life from landslides and rockfalls. This package needs no Django and no database.

The names below are the public library interface; the modules behind them may change.
"""

from .calculation import best_estimate, calculate
from .document import FORMAT, json_schema
from .files import read_document
from .notation import parse_number
from .problems import DocumentError, Problem
from .version import VERSION
from .working import Json

__all__ = [
    "FORMAT",
    "VERSION",
    "DocumentError",
    "Json",
    "Problem",
    "best_estimate",
    "calculate",
    "json_schema",
    "parse_number",
    "read_document",
]
