"""Compile a Pyomo model to exact sparse derivatives, and solve it. Nothing here knows of columns."""
