"""`xlreliab template`."""

import os
import subprocess
import sys

import pytest

from tests.workbooks import Workbook, built
from xlreliab import templates
from xlreliab.cli import main


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_lists_every_template(capsys):
    assert main(["template"]) == 0
    listed = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert listed == templates.names()
    assert "weibull_censored" in listed
    assert "kit" not in listed


def test_writes_under_the_name_of_the_template_with_values_stored(tmp_path):
    assert main(["template", "Stress-Strength"]) == 0
    book = Workbook((tmp_path / "stress_strength.xlsx").read_bytes())
    assert book["reliability_index"] == pytest.approx(3)  # (500 - 350) / hypot(40, 30)


def test_another_process_writes_the_same_bytes(tmp_path):
    command = [sys.executable, "-m", "xlreliab", "template", "stress_strength", "-o", "расчёт.xlsx"]
    subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": "17", "TZ": "Asia/Tokyo"})
    assert (tmp_path / "расчёт.xlsx").read_bytes() == built("stress_strength")


def test_without_the_engine_it_writes_the_formulas_and_says_so(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "formualizer", None)
    assert main(["template", "stress_strength"]) == 0
    assert "no stored values" in capsys.readouterr().out
    assert (tmp_path / "stress_strength.xlsx").read_bytes() == templates.formulas_only("stress_strength")


def test_replaces_a_file_only_with_force(tmp_path, capsys):
    target = tmp_path / "mine.xlsx"
    target.write_text("my work")
    assert main(["template", "stress_strength", "-o", "mine.xlsx"]) == 2
    assert "--force" in capsys.readouterr().err
    assert target.read_text() == "my work"
    assert main(["template", "stress_strength", "-o", "mine.xlsx", "--force"]) == 0
    assert target.read_bytes() == built("stress_strength")


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["weibul"], "weibull_censored"),
        (["kit"], "no template"),
        (["-o", "a.xlsx"], "name the template"),
        (["stress_strength", "-o", "a.xls"], ".xlsx"),
        (["stress_strength", "-o", "absent/a.xlsx"], "does not exist"),
    ],
)
def test_refuses_in_one_line_and_writes_nothing(arguments, reason, tmp_path, capsys):
    assert main(["template", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert reason in line
    assert not list(tmp_path.iterdir())
