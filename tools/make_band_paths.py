"""Write symfind's table of band paths from the facts in the installed seekpath package (MIT).

    pip install seekpath==2.2.2
    python tools/make_band_paths.py

The points and paths are those of Y. Hinuma, G. Pizzi, Y. Kumagai, F. Oba and I. Tanaka, "Band
structure diagram paths based on crystallography", Comput. Mater. Sci. 128, 140 (2017).
"""

from collections.abc import Iterator
from pathlib import Path

import seekpath
from make_tables import write

SOURCE = Path(seekpath.__file__).parent / "hpkot" / "band_path_data"


def entries(file: Path) -> str:
    """A file's lines, joined by semicolons."""
    return ";".join(
        " ".join(line.split()) for line in file.read_text().splitlines() if line.strip()
    )


def rows() -> Iterator[list[str]]:
    for path in sorted(SOURCE.glob("*/path.txt")):
        files = path.with_name("k_vector_parameters.txt"), path.with_name("points.txt"), path
        yield [path.parent.name, *map(entries, files)]


if __name__ == "__main__":
    write("band_paths", "lattice_type parameters points segments", rows())
