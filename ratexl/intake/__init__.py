"""A cedent's CSV file or workbook to clean, typed columns."""
