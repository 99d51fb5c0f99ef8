"""One column: from a case to its network of stages, and from there to a checked solution or a reason."""
