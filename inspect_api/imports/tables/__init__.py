"""Any kind of file → headings and rows of text, with numbers and dates as people type them."""
