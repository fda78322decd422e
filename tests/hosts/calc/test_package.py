"""The .oxt file, without LibreOffice."""

import ast
import io
import json
import sys
import zipfile

import pytest
from lxml import etree

from xlreliab.functions import FUNCTIONS
from xlreliab.hosts.calc import package


@pytest.fixture(scope="module")
def files():
    with zipfile.ZipFile(io.BytesIO(package.build())) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_the_manifest_lists_files_that_are_there(files):
    listed = etree.fromstring(files["META-INF/manifest.xml"]).xpath("//@*[local-name()='full-path']")
    assert listed and set(listed) <= set(files)


def test_every_function_is_in_the_interface_with_all_its_arguments(files):
    lines = files["functions.idl"].decode().splitlines()
    for name, function in FUNCTIONS.items():
        (line,) = (line for line in lines if f" {name}(" in line)
        assert line.count("[in] any") == len(function.arguments)


def test_the_code_needs_only_python_3_7_and_libreoffice(files):
    allowed = sys.stdlib_module_names | {"uno", "unohelper", "com", "xlreliab_calc"}
    for name in (name for name in files if name.endswith(".py")):
        for node in ast.walk(ast.parse(files[name], feature_version=(3, 7))):
            if isinstance(node, ast.Import):
                assert {alias.name.split(".")[0] for alias in node.names} <= allowed, name
            elif isinstance(node, ast.ImportFrom) and not node.level:
                assert node.module.split(".")[0] in allowed, name


@pytest.mark.parametrize("python", [r"C:\Users\Иван O'Neil\my env\python.exe", '/home/a "b" $c/питон'])
def test_the_build_is_bound_to_its_interpreter(python, monkeypatch):
    ours = package.version()
    monkeypatch.setattr(sys, "executable", python)
    with zipfile.ZipFile(io.BytesIO(package.build())) as archive:
        settings = json.loads(archive.read(f"{package.CODE_FOLDER}/settings.json"))
    assert settings["command"][0] == python
    assert package.version() != ours


def test_building_twice_gives_the_same_bytes():
    assert package.build() == package.build()
