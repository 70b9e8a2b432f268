"""Profiles, band splitting, and the loss models that answer the two questions."""
