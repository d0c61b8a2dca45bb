"""Where a sheet's table lies: its headers, and the grids and matrices that people lay out."""
