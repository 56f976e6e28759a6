"""What a lab hands in: the report, figures and tables."""
