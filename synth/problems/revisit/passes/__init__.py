"""The method of access tables: what `synth revisit` does wherever the vector model does not hold."""
