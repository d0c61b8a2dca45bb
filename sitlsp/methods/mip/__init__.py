"""The whole problem as one MIP, on an ordered list of slots. In each, one tank feeds any of the lines."""
