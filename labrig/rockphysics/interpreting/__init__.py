"""The relations applied to runs and tables, row by row: what the commands, report and window show."""
