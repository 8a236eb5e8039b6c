"""From a study file to a search space, objectives and requirements."""
