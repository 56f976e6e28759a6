import pytest


@pytest.fixture
def plain_report(monkeypatch):
    """Drawing the report takes most of a small run's time, and has tests of its own."""
    monkeypatch.setattr("labrig.report.page.report_html", lambda analysis: "<p>a report</p>")
