"""One tolerant reader for every table: text or workbook, however it was laid out and saved."""
