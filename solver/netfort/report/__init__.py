"""The report: one HTML file, drawn from a results database, that works offline."""
