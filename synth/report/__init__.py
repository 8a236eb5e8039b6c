"""Pictures of designs, and the HTML page that holds them."""
