"""Files to structures and back: the only place that knows ASE and pymatgen."""
