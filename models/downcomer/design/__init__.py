"""Sizing, cost, and the search for the best whole-tray column."""
