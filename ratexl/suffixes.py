"""The endings by which a file's name tells its kind."""

CASE_SUFFIXES = (".yaml", ".yml")
