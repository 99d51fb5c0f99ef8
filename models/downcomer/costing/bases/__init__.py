"""One module for each cost basis."""
