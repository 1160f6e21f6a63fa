"""Safe writers of CSV, workbooks and data frames, and problems written with them."""
