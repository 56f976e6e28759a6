"""Drawing charts, suites and tables, and saving them."""
