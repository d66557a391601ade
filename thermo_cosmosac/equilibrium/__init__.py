"""Phase equilibria through thermo: flashers, diagrams, solubility and screening."""
