"""Three sweeps for wrong prices where features meet. A new feature goes into all three.

test_truth.py       A field of `Cedent` with what it does, and a line in `FEATURES`.
test_continuity.py  A case in `CASES` that has it, in round figures.
test_keys.py        A line in `key_changes.py` for each new key.
"""
