"""Cross-sections, one in each file."""
