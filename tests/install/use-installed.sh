#!/usr/bin/env bash
# Runs the main job, a custom model, an implicit case and a plot with the `centra` on PATH.
set -euo pipefail
cd "$(mktemp -d)"
export CENTRA_CACHE=$PWD/cache

mpirun centra run riemann2d-03 output.dir=main output.progress=no
centra run traffic output.dir=custom output.progress=no
centra run viscous-burgers diffusion.method=implicit output.dir=implicit output.progress=no
for folder in main custom implicit; do grep -q '"status": "finished"' $folder/summary.json; done
grep -q '"linear_solves": [1-9]' implicit/summary.json
test -s "$(centra plot main)"
echo "passed: $(command -v centra)"
