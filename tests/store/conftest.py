from pathlib import Path

import pytest


@pytest.fixture
def contents():
    """Every file under a folder, with its bytes; with `times`, also when each was written."""

    def contents(folder, times=False):
        return {
            path.relative_to(folder).as_posix(): (
                path.read_bytes(),
                times and path.stat().st_mtime_ns,
            )
            for path in Path(folder).rglob("*")
            if path.is_file()
        }

    return contents


@pytest.fixture
def store(tmp_path):
    return tmp_path / "out.zarr"
