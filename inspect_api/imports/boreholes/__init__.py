"""AGS4 files and tables of soil layers → boreholes."""
