"""What is worked out from a structure and its symmetry: one module or folder an analysis."""
