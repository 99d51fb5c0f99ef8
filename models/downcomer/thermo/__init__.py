"""Components, phase equilibrium and enthalpy."""
