"""From a first solution to the one that meets the specs, and its checks."""
