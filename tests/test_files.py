"""Files are written whole or not at all."""

import os

import pytest

from xlreliab import FileError
from xlreliab.files import write_file


def test_an_existing_file_is_replaced_only_when_asked(tmp_path):
    path = tmp_path / "отчёт.xlsx"
    write_file(path, b"first")
    with pytest.raises(FileError, match="--force"):
        write_file(path, b"second")
    assert path.read_bytes() == b"first"
    write_file(path, b"second", overwrite=True)
    assert path.read_bytes() == b"second"


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "out.xlsx"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(FileError, match="No space"):
        write_file(path, b"new", overwrite=True)
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [("out.xlsx", b"old")]


@pytest.mark.parametrize(("name", "reason"), [(".", "is a folder"), ("missing/out.xlsx", "does not exist")])
def test_an_impossible_target_is_named(tmp_path, name, reason):
    with pytest.raises(FileError, match=reason):
        write_file(tmp_path / name, b"", overwrite=True)
