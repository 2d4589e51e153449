"""Figures, tables, the ledger and pages, and the build that runs the notebooks to make them."""
