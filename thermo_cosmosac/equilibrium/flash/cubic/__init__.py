"""The flasher of the equation of state, and its searches."""
