#!/usr/bin/env bash
# Questions for jq. Run this in the examples directory.
set -euo pipefail

echo "The Wyckoff sites of rutile:"
symfind rutile.cif --json | jq -r '.sites[] | "\(.species) \(.multiplicity)\(.letter) \(.site_symmetry)"'

echo "The polar crystals among the frames of a file:"
symfind crystals.extxyz --json -q | jq -r 'select(.polar) | "\(.index) \(.formula) \(.symbol)"'

echo "How many frames fall in each crystal system:"
symfind crystals.extxyz --json -q | jq -sc 'group_by(.crystal_system) | map({(.[0].crystal_system): length}) | add'

echo "The files that failed, and why:"
{ symfind POSCAR missing.cif --json 2>/dev/null || true; } | jq -r 'select(.error) | "\(.file): \(.error.kind)"'

echo "The tolerance from which the perovskite looks cubic:"
symfind scan perovskite.vasp --json | jq '.ranges[] | select(.number == 221) | .from'

echo "The number of irreducible k-points of silicon:"
symfind kpoints POSCAR --mesh 8 8 8 --json | jq '.weights | length'
