"""Refined structures as the text of each format."""
