import os

import pytest

import linesim
from linesim.installed import is_compiled

# The matrices are small, so BLAS threads would only spin, and take the cores from other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_addoption(parser):
    parser.addoption("--compiled", action="store_true", help="refuse to test anything but a compiled linesim")


def pytest_configure(config):
    if config.getoption("--compiled") and not is_compiled():
        raise pytest.UsageError(f"The tests would import {linesim.__path__[0]}, which is not compiled.")
