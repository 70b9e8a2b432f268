import pytest

from tests.intake.made_up import Folder


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)
