# After a set of relaxations: check that each kept its symmetry, write it as an exactly
# symmetric CIF, and tabulate the groups. make stops at a run whose group has changed.

export SYMFIND_TOLERANCE ?= 0.01

RELAXED := $(wildcard runs/*/CONTCAR)

all: $(RELAXED:%/CONTCAR=%/refined.cif) groups.csv

# symfind writes its output whole or not at all, and not if the group is another.
runs/%/refined.cif: runs/%/CONTCAR runs/%/POSCAR
	symfind refine $< --expect-same runs/$*/POSCAR -o $@

groups.csv: $(RELAXED)
	symfind $^ --csv --print file,formula,number,symbol > $@

clean:
	rm -f runs/*/refined.cif groups.csv

.PHONY: all clean
.DELETE_ON_ERROR:
