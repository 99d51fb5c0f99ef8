"""The column: its Pyomo blocks, their solution, and the result."""
