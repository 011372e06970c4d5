"""POSCAR and CONTCAR."""
