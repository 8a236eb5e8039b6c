"""What `import synth` offers."""
