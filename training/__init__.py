"""What makes the data that the package ships: the weights of its network, and fitted curves."""
