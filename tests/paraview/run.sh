#!/usr/bin/env bash
# Checks that ParaView loads what build/centra writes. Arguments go to pytest.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/common.sh"

# Not installed from here: it is large, and apt removes python3-vtk9 to make room for it.
if ! python=$(python_with paraview pytest h5py); then
  echo "This needs python3-paraview, python3-pytest and python3-h5py." >&2
  exit 2
fi
PYTHONPATH=$root/tests/program "$python" -B -m pytest -q -p no:cacheprovider -p conftest \
  "$root/tests/paraview/check_series.py" "$@"
