"""Risk to life from landslides and rockfalls. This package needs no Django and no database.

The names below are the public library interface; the modules behind them may change.
"""

from .calculation import best_estimate, calculate
from .document.json_files import read_document
from .document.schema import FORMAT, json_schema
from .problems import DocumentError, Problem
from .result import JsonObject, Result
from .version import VERSION
from .working.notation import parse_number

Json = JsonObject  # the name that release 1.0.0 gave it

__all__ = [
    "FORMAT",
    "VERSION",
    "DocumentError",
    "Json",
    "JsonObject",
    "Problem",
    "Result",
    "best_estimate",
    "calculate",
    "json_schema",
    "parse_number",
    "read_document",
]
