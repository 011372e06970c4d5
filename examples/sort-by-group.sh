#!/usr/bin/env bash
# Link every relaxed structure below a directory into a folder named after its space group.
#
# usage: sort-by-group.sh RUNS SORTED
set -euo pipefail
runs=$1 sorted=$2

symfind "$runs" --glob 'CONTCAR*' --print number,file |
    while IFS=$'\t' read -r number file; do
        # A file that failed has no number, and symfind has said why.
        [[ $file ]] || continue
        name=${file#"$runs"}
        name=${name#/}
        mkdir -p "$sorted/$number"
        ln -sf "$(realpath "$file")" "$sorted/$number/${name//\//_}"
    done
