"""Functions from plants and plans to Altair charts, for the pages and for print."""
