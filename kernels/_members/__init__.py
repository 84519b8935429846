"""Beams, shafts and bars."""

__all__: list[str] = []
