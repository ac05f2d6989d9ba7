"""From business figures to a payoff matrix, and from a matrix to the method worth deploying."""
