"""Search engines behind one protocol, and the workers that run them."""
