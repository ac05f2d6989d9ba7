"""The plane: projection, shapes, the mass of a Gaussian inside them, and an index of places."""
