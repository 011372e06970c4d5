#!/usr/bin/env bash
# Run the tests of the kernels' users on a build that checks every index. `make test-bounds` calls this.
set -euo pipefail
cd "$(dirname "$0")/.."
PYTHON=${PYTHON:-python3}

copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
tar -c --exclude='*.so' symfind tests tools examples docs setup.py pyproject.toml README.md LICENSE |
    tar -x -C "$copy"
cd "$copy"
SYMFIND_CHECK_BOUNDS=1 "$PYTHON" setup.py -q build_ext --inplace

"$PYTHON" - <<'END'
import numpy as np
import pytest
from symfind.kernels import is_compiled, matrices

assert is_compiled()
with pytest.raises(IndexError):  # so this is the checked build, and not an installed one
    matrices.longest_row(np.zeros((1, 2)))
END

# A kernel that may not raise reports an IndexError as an unraisable exception.
"$PYTHON" -m pytest -q -n auto --maxprocesses 4 -W error::pytest.PytestUnraisableExceptionWarning \
    tests/engine tests/compare
