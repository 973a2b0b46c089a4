import pytest

from tests.support.processes import Installation

from .driving import Person, chromium


@pytest.fixture(scope="module")
def portal(tmp_path_factory):
    """What `make run` starts."""
    with chromium() as browser, Installation(tmp_path_factory.mktemp("portal")) as installation:
        installation.server, installation.browser = installation.serve("--demo"), browser
        yield installation
        assert "Traceback" not in installation.server.output


@pytest.fixture
def person(portal):
    people = []

    def arrive(role, **options):
        people.append(Person(portal.browser, portal.server, role, **options))
        return people[-1]

    yield arrive
    for each in people:
        each.page.context.close()
