import importlib.util


def has_flood() -> bool:
    return importlib.util.find_spec("anuga") is not None
