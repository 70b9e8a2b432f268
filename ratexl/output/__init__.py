"""Results as tables, and tables to the terminal, files, charts and reports."""
