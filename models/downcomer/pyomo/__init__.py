"""The column as a block of your own Pyomo model. Nothing here imports IDAES."""

from downcomer.pyomo.block import ColumnBlock
from downcomer.pyomo.column_costs import ColumnCosts

__all__ = ["ColumnBlock", "ColumnCosts"]
