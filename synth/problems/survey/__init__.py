"""What `revisit` and `simulate` share: satellites with sensors, the places that they watch, and figures."""
