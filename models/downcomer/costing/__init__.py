"""The size and the cost of a column."""
