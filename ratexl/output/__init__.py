"""The writers: terminal, CSV, JSON, workbook, page, charts and JUnit."""
