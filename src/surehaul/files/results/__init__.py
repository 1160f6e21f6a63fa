"""Plans and frontiers as JSON, CSV, workbooks, data frames and sentences, and read back."""
