"""From velocities to rock properties: fluids, substitution, trends and compressibility."""
