"""Fixtures for the end-to-end tests, and their report in TAP for `make check`."""
import os
import pathlib
import shutil
import sys
import tempfile

import pytest

sys.path.insert(0, os.path.dirname(__file__))
pytest.register_assert_rewrite("harness", "broker")
import harness  # noqa: E402

# For scripts and libraries, which start the unpacked programs by name.
os.environ["PATH"] = f"{harness.PEERS}/bin:{os.environ['PATH']}"


@pytest.fixture
def lab():
    # A socket's path must be short, which pytest's own directories are not.
    directory = pathlib.Path(tempfile.mkdtemp(prefix="vfd-"))
    bench = harness.Lab(directory)
    try:
        yield bench
    finally:
        try:
            bench.close()
        finally:
            shutil.rmtree(directory)


@pytest.fixture
def daemon(lab):
    """Emulated: `door` and `hall` on a chain and in the wall `banner`, and `panel`."""
    return lab.daemon(harness.STANDARD)


results = {}


def pytest_runtest_logreport(report):
    if report.failed:
        results[report.nodeid] = "not ok - {}"
    elif report.skipped:
        results[report.nodeid] = "ok - {} # SKIP " + report.longrepr[2].replace("Skipped: ", "")
    else:
        results.setdefault(report.nodeid, "ok - {}")


def pytest_unconfigure(config):
    if os.environ.get("VFD_TAP") and results:
        print(f"\n1..{len(results)}")
        for name, line in results.items():
            print(line.replace("{}", name.replace("#", "_")))
