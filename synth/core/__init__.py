"""What all the rest builds on: errors, parameters, results, variables, expressions, progress and workers."""
