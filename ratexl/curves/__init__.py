"""Exposure and severity curves, and fitting them: arrays in, arrays out."""
