"""What a lab hands in: the report, figures and tables."""

from labrig.report.page import report_html

__all__ = ["report_html"]
