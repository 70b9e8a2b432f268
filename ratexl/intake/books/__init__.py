"""Workbooks of every kind, as the cells that hold something and how each was shown."""
