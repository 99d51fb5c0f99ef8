"""A first solution, from no guess. Nothing here reaches a result."""
