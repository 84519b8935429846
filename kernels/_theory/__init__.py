"""The textbook formulas that need no particular section."""

__all__: list[str] = []
