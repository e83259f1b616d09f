import shutil

import pytest

from tests.support.result_lines import CASES


@pytest.fixture
def in_a_folder_with_ring(tmp_path, monkeypatch):
    """Work in a folder that holds only ring.yaml."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(CASES / "ring.yaml", tmp_path)
