"""A Result for the terminal, as JSON, as a page and as a workbook. It knows no problem."""
