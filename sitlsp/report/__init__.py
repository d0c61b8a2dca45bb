"""The manager's report and the floor's lists: HTML files that need no network and print on A4."""

from sitlsp.report.document import lists_html, report_html

__all__ = ["lists_html", "report_html"]
