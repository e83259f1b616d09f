import os

import pytest

import linesim
from linesim.installed import is_compiled

# The matrices are small, so BLAS threads would only spin, and take the cores from other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Measuring coverage makes a simulation three times slower. These tests make long or many runs of code
# that the other tests also reach, so they run unmeasured. The coverage figure is therefore a lower bound.
UNMEASURED_FOLDERS = {"acceptance", "builds"}
UNMEASURED_FILES = {"test_every_key", "test_generated", "test_mutations"}


def pytest_addoption(parser):
    parser.addoption("--compiled", action="store_true", help="refuse to test anything but a compiled linesim")


def pytest_configure(config):
    if config.getoption("--compiled") and not is_compiled():
        raise pytest.UsageError(f"The tests would import {linesim.__path__[0]}, which is not compiled.")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("cov_source", None) or config.getoption("no_cov"):
        return
    for item in items:
        if item.path.parent.name in UNMEASURED_FOLDERS or item.path.stem in UNMEASURED_FILES:
            item.add_marker(pytest.mark.no_cover)
