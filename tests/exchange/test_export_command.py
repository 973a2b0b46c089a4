"""`riskportal export`, and `calculate` reading its workbook back."""

import json
import sys

import pytest

from riskportal import cli
from tests.exchange.editing import Book
from tests.support.documents import CASES, close

CABIN = CASES / "guideline-1-cabin.json"


@pytest.fixture
def run(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["riskportal", *map(str, arguments)])
        cli.main()
        return capsys.readouterr()

    return run


def test_an_edit_to_the_exported_workbook_is_calculated(run, tmp_path):
    run("export", CABIN, "-o", file := tmp_path / "cabin.xlsx")
    file.write_bytes(Book(file.read_bytes()).input("hazards.debris-flow.annual_probability", 0.02).content)
    printed = run("calculate", file, "--json")
    assert json.loads(printed.out)["individual"]["risk"] == close(0.02 * 0.5 * 24 / 8760)
    assert "and is now “0.02 a year (1 in 50)”" in printed.err


@pytest.mark.parametrize(("name", "cause"), [("a.pdf", "use riskportal report"), ("no/a.xlsx", "No such file")])
def test_what_cannot_be_written_is_refused(run, tmp_path, capsys, name, cause):
    with pytest.raises(SystemExit, match="2"):
        run("export", CABIN, "-o", tmp_path / name)
    assert cause in capsys.readouterr().err and not any(tmp_path.iterdir())
