"""The manager's report: one HTML file that needs no network and prints on A4."""

from sitlsp.report.compared import Compared
from sitlsp.report.document import report_html

__all__ = ["Compared", "report_html"]
