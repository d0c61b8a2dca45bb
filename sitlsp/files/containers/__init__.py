"""What a file is wrapped in: zip, workbook, CSV or JSON. Out of each come plain sheets of cells."""
