"""Faults that a sweep has found, and that are still to be mended."""

from fnmatch import fnmatchcase

import pytest


def expecting(known_faults, runs):
    """The runs as test parameters, of which those with a known fault must fail.

    `runs` gives each test's arguments by its id. `known_faults` gives for each reason the ids that
    it fails, separated by spaces; `*` and `?` are wildcards.
    """
    marks = {name: [] for name in runs}
    for reason, patterns in known_faults.items():
        for pattern in patterns.split():
            names = [name for name in runs if fnmatchcase(name, pattern)]
            assert names, f"no test is named {pattern}"
            for name in names:
                marks[name].append(pytest.mark.xfail(strict=True, reason=reason))
    return [pytest.param(*runs[name], id=name, marks=marks[name]) for name in runs]
