"""The commands of docs/batch.md do what it says."""

import csv
import re
import subprocess
from pathlib import Path

from cli_support import EXAMPLES, NEVER, ROOT, frame, poscar, put


def test_every_command_for_one_machine_runs(on_path):
    for name in ("CONTCAR", "runs/iron/POSCAR", "runs/iron/CONTCAR"):
        put(name, poscar())
    put("rutile.cif", (EXAMPLES / "rutile.cif").read_text())
    put("frames.extxyz", frame().replace("R:3", "R:3 material_id=mp-1 energy=-2.5"))
    guide = (ROOT / "docs/batch.md").read_text("utf-8").partition("## On a cluster")[0]
    script = "".join(re.findall(r"(?s)```sh\n(.*?)```", guide))
    done = subprocess.run(["sh", "-ec", script], capture_output=True, text=True, timeout=NEVER)
    assert done.returncode == 0, done.stderr
    assert done.stdout.endswith("./rutile.cif\tP4_2/mnm\n1\nruns/iron/CONTCAR\tIm-3m\n")
    rows = list(csv.reader(Path("groups.csv").read_text().splitlines()))
    assert rows == [["info.material_id", "info.energy", "number"], ["mp-1", "-2.5", "221"]]
    ideal = Path("ideal.extxyz").read_text()
    assert "material_id=mp-1" in ideal and "energy" not in ideal
