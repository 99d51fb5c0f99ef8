"""The design problem for one choice of trays, as one nonlinear program."""
