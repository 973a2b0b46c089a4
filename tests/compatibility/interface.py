"""The names that programs rely on: routes, the library's functions and arguments, and the fields of a result."""

import inspect
import json

from django.urls import URLResolver, get_resolver

from assessments import engine


def routes(patterns=None, prefix="/"):
    for entry in patterns or get_resolver().url_patterns:
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, prefix + str(entry.pattern))
        else:
            yield prefix + str(entry.pattern)


def library():
    for name in engine.__all__:
        yield name
        if inspect.isfunction(member := getattr(engine, name)):
            yield from (f"{name}({argument})" for argument in inspect.signature(member).parameters)


def result_fields(value, path="result"):
    if isinstance(value, dict):
        for key, part in value.items():
            yield f"{path}.{key}"
            yield from result_fields(part, f"{path}.{key}")
    elif isinstance(value, list):
        for part in value:
            yield from result_fields(part, f"{path}[]")


def interface(document):
    return {
        "routes": sorted(set(routes())),
        "library": sorted(library()),
        "result": sorted(set(result_fields(engine.calculate(json.loads(document))))),
    }
