"""Typing a document into the wizard from nothing, through its forms. Keys come from names, as they do for people."""

import re

from django.utils.text import slugify

_NOT_ASKED = ("key", "hazard", "individual", "subgroups", "exposures", "strikes")


def fields(part, prefix=""):
    typed = {}
    for name, value in part.items():
        if name == "overrides":
            for person, override in value.items():
                typed |= fields(override, f"overrides-{person}-")
        elif isinstance(value, list) and name not in _NOT_ASKED:
            typed |= {
                f"{name}__{i}__{column}": str(cell) for i, row in enumerate(value) for column, cell in row.items()
            }
        elif isinstance(value, dict) and name not in _NOT_ASKED:
            typed |= {
                prefix + name + ("" if extra == "value" else f"__{extra}"): str(each) for extra, each in value.items()
            }
        elif name not in _NOT_ASKED:
            typed[prefix + name] = str(value)
    return typed


def _has(page, name):
    return bool(page.tree.xpath("//*[@name=$name]", name=name))


def _save(page, typed):
    while wanted := next((name for name in typed if re.search(r"__\d+__", name) and not _has(page, name)), None):
        values, action, _ = page.form()
        page = page.user.post(action, values | {"more": wanted.partition("__")[0]})
    return page.save(typed)


def type_in(user, document):
    """Returns the assessment's number, and the page that the wizard ended on."""
    page = user.get("/assessments/new/").save(
        {"park": "Park", "name": "Site", "title": document["title"], "development": document["development"]}
    )
    number = int(re.search(r"/assessments/(\d+)/", page.url)[1])
    hazards = {hazard["key"]: slugify(hazard["name"]) for hazard in document["hazards"]}
    people = {}

    def at(slug):
        return user.get(f"/assessments/{number}/edit/{slug}/")

    if document.get("criteria", "npws") != "npws":
        at("about").save({"criteria": document["criteria"]})
    for hazard in document["hazards"]:
        at("hazards").save(fields(hazard))
    for element in document["elements"]:
        address, typed, form = f"elements.{slugify(element['name'])}", fields(element), at("elements")
        reached = [hazards[exposure["hazard"]] for exposure in element["exposures"]]
        form.save(
            {name: typed.pop(name) for name in list(typed) if _has(form, name)}
            | ({"reaches": reached} if _has(form, "reaches") else {})
        )
        if typed:
            at(f"{address}.details" if element["method"].startswith("road") else address).save(typed)
        individual, form = element["individual"], at(f"{address}.individual")
        form.save(fields(individual) | ({"same_as": people.get(individual["key"], "(nobody)")} if people else {}))
        people.setdefault(individual["key"], slugify(individual["name"]))
        for group in element.get("subgroups", ()):
            at(f"{address}.subgroups").save(fields(group))
        for exposure in element["exposures"]:
            slug, typed = f"{address}.exposures.{hazards[exposure['hazard']]}", fields(exposure)
            # How many of a party are struck is asked once the impact is known to be a rock's.
            later = {name: typed.pop(name) for name in list(typed) if name.endswith("-people")}
            page = _save(at(slug), typed)
            page = at(slug).save(later) if later else page
    if strikes := {f"hazards-{hazards[h['key']]}-strikes": h["strikes"] for h in document["hazards"] if "strikes" in h}:
        page = at("strikes").save(strikes)
    return number, page
