"""The formats that ASE reads or writes for us."""
