"""The pipeline, its result, and the analyses that build on it."""
