"""A real LibreOffice with the extension in a throw-away profile."""

import pytest

from xlreliab.hosts.calc import doctor, package
from xlreliab.hosts.calc.office import Office


@pytest.fixture(scope="session")
def programs():
    office = Office.find()
    if office is None:
        pytest.skip("LibreOffice is not installed")
    for fault in doctor.missing_parts(office):
        pytest.skip(fault.text)
    return office.folder


@pytest.fixture(scope="session")
def office(programs, tmp_path_factory):
    office = Office(programs, tmp_path_factory.mktemp("calc") / "a profile")
    office.add(package.build())
    return office
