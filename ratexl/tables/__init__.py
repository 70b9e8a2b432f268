"""Results as `Table`s. Nothing that a price depends on is worked out here."""
