"""From forecasts to curves of p_R(t), and from curves to the second to act."""
