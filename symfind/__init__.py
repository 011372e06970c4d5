"""Find the symmetry of crystals, slabs, magnetic structures and molecules."""

__version__ = "1.0.0"
