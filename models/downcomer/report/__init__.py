"""Results as a mapping, tables, a terminal summary and files."""
