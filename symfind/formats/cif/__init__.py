"""CIF and magnetic CIF: ASE parses the tags, and symfind's own groups expand the sites."""
