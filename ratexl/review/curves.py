"""What there is to tell about a curve."""

STILL_PRICES = "It can price a layer, but implies negative probabilities."
