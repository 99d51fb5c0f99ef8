"""What follows from a solved column: hydraulics, efficiencies, energy metrics and warnings."""
