"""Running the job that makes any model's catalogue."""
