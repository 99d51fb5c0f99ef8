"""The search over whole trays."""
