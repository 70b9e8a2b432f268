"""Results in words: the warnings, and the assumptions behind a price."""
