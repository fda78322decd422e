"""Installing, checking and removing the extension with the commands."""

import os
import subprocess
import sys
import venv
from pathlib import Path

import pytest

import xlreliab
from tests.hosts.calc.saved import values
from xlreliab.cli import main
from xlreliab.core.errors import FileError
from xlreliab.hosts.calc import doctor, live
from xlreliab.hosts.calc import office as module
from xlreliab.hosts.calc.office import PROFILE_VARIABLE, PROGRAM_VARIABLE, Installed, Office
from xlreliab.hosts.checks import LiveExample


@pytest.mark.skipif(sys.platform != "linux", reason="lays out a Linux environment")
def test_the_whole_life_in_an_active_environment_with_an_awkward_path(programs, tmp_path):
    home = tmp_path / "моя среда 1"
    venv.create(home, symlinks=True)
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "outer.pth").write_text(
        "\n".join(
            [
                *(entry for entry in sys.path if entry.endswith("-packages")),
                str(Path(xlreliab.__file__).parents[1]),
            ]
        )
    )
    office = Office(programs, tmp_path / "a profile")
    variables = os.environ | {
        PROFILE_VARIABLE: str(office.profile),
        "PATH": f"{home / 'bin'}{os.pathsep}{os.environ['PATH']}",
    }

    def run(*words):
        done = subprocess.run(
            [home / "bin/python", "-m", "xlreliab", *words],
            env=variables,
            capture_output=True,
            text=True,
            timeout=600,
        )
        return done.returncode, done.stdout + done.stderr

    before = set(home.rglob("*.pth"))
    for _ in range(2):
        status, said = run("install", "calc")
        assert status == 0 and str(home) in said, said
    status, said = run("doctor", "calc", "--live")
    assert status == 0 and "examples agree" in said, said
    assert "another Python" in doctor._extension(office).text

    book = tmp_path / "book.xlsx"
    book.write_bytes(live.examples_workbook([LiveExample("", 'RELIAB_MEAN("normal",5,1)', [[5]])]))
    by_hand = office.command("soffice", "--convert-to", "xlsx", "--outdir", str(tmp_path / "out"), str(book))
    subprocess.run(by_hand, env=variables | {"LC_ALL": "C"}, timeout=120, check=True)
    assert values((tmp_path / "out/book.xlsx").read_bytes()) == {"1!A1": 5}

    assert "Removed the extension" in run("uninstall", "calc")[1]
    assert set(home.rglob("*.pth")) == before
    assert doctor._extension(office).text == "the extension is not installed"
    assert "Nothing to remove" in run("uninstall", "calc")[1]


@pytest.fixture
def no_office(tmp_path, monkeypatch):
    monkeypatch.setenv(PROGRAM_VARIABLE, str(tmp_path))
    monkeypatch.setattr(doctor, "_SANDBOXES", (str(tmp_path / "snap"),))


def test_without_libreoffice_only_building_works(no_office, tmp_path, capsys):
    assert main(["install", "calc"]) == 2
    assert "LibreOffice was not found" in capsys.readouterr().err
    assert main(["doctor", "calc"]) == 1
    assert PROGRAM_VARIABLE in capsys.readouterr().out
    assert main(["build-addin", "calc", "-o", str(tmp_path / "x.oxt")]) == 0
    (tmp_path / "snap").mkdir()
    assert "sandbox" in doctor.not_found().text


def test_a_missing_package_is_named_before_anything_is_installed(no_office, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "platform", "linux")
    for name in ("soffice", "unopkg", "libsclo.so"):
        (tmp_path / name).touch()
    assert main(["install", "calc"]) == 2
    assert "python3-uno" in capsys.readouterr().err


def test_doctor_finds_a_python_that_has_gone(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    finding = doctor.worker()
    assert "does not start" in finding.text and finding.remedy


@pytest.mark.parametrize(
    ("platform", "folder", "suffix"),
    [("win32", "LibreOffice/program", ".com"), ("darwin", "Applications/LibreOffice.app/Contents/MacOS", "")],
)
def test_the_usual_folder_is_found(platform, folder, suffix, tmp_path, monkeypatch):
    (tmp_path / folder).mkdir(parents=True)
    for name in ("soffice", "unopkg"):
        (tmp_path / folder / (name + suffix)).touch()
    monkeypatch.delenv(PROGRAM_VARIABLE, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("ProgramFiles", str(tmp_path))
    monkeypatch.setattr(module.shutil, "which", lambda name: None)
    monkeypatch.setattr(module, "_registered_folders", list)
    monkeypatch.setattr(sys, "platform", platform)
    assert Office.find().command("unopkg")[0] == str(tmp_path / folder / f"unopkg{suffix}")


@pytest.fixture
def stand_in(tmp_path):
    """An office whose unopkg runs the given Python code."""

    def make(code):
        (tmp_path / "unopkg").write_text(f"#!{sys.executable} -S\nimport sys, time\n{code}\n")
        (tmp_path / "unopkg").chmod(0o755)
        return Office(tmp_path)

    return make


@pytest.mark.parametrize("root", [False, True])
def test_only_root_installs_for_all_users(root, stand_in, monkeypatch):
    monkeypatch.setattr(module, "is_root", lambda: root)
    with pytest.raises(FileError, match="unopkg failed: add --force") as failure:
        stand_in("sys.exit('ERROR: ' + ' '.join(sys.argv[1:]))").add(b"")
    assert ("--shared" in str(failure.value)) == root


def test_a_listing_in_utf16_is_read_and_other_extensions_are_passed_over(stand_in):
    entry = "Identifier: {}\r\n  Version: {}\r\n  URL: x\r\n  is registered: {}\r\n\r\n"
    listing = entry.format("org.xlreliab.calculator", 9, "yes") + entry.format("org.xlreliab.calc", 1.2, "no")
    office = stand_in(f"sys.stdout.buffer.write({listing!r}.encode('utf-16-le'))")
    assert office.installed(shared=False) == Installed("1.2", enabled=False, shared=False)


def test_a_program_that_hangs_is_stopped(stand_in):
    with pytest.raises(FileError, match="did not finish"):
        stand_in("time.sleep(600)")._run("unopkg", seconds=0.2)


def test_doctor_names_another_active_environment(programs, tmp_path, monkeypatch):
    venv.create(tmp_path, symlinks=True)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    if any(programs.glob("python-core-*")) or sys.platform != "linux":
        pytest.skip("this LibreOffice brings its own Python")
    (fault,) = doctor._terminal(Office(programs))
    assert str(tmp_path) in fault.text and "deactivate" in fault.remedy
