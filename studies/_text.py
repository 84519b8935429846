"""Reads text files."""

from pathlib import Path

from sweep import SweepError


def read_text(path: Path, most_bytes: int) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(most_bytes + 1)
    except OSError as error:
        raise SweepError(f"cannot read it ({error.strerror}); check the path.") from None
    if len(raw) > most_bytes:
        raise SweepError(f"it is larger than the limit of {most_bytes // 2**20} MB; split it up.")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise SweepError("it is not UTF-8 text; save it as UTF-8.") from None
