"""The physics, in Pyomo and in SI units: stages, the streams that join them, and specs. It knows nothing of a case."""
