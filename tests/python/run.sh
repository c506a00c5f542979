#!/usr/bin/env bash
# Installs the last commit with pip, from a wheel and from a git URL, into fresh environments outside the checkout.
# One takes h5py and mpi4py from PyPI, and the other from Debian. Needs PyPI. Run scripts/test first.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/common.sh"

want python3-venv /usr/bin/python3 -c "import ensurepip"
install_missing
allow_mpi_as_root
export OMPI_MCA_rmaps_base_oversubscribe=1
unset PYTHONPATH

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
"$root/build/centra" run riemann2d-03 output.dir=expected output.progress=no

# check ENVIRONMENT
check() {
  "$1/bin/python" - <<END
import centra
result = centra.run("riemann2d-03", {"grid.nx": 400, "grid.ny": 400}, ranks=2, dir="$1/out")
rho = result.to_xarray()["rho"].isel(time=-1)
print(float(rho.max()))
result.plot("rho").savefig("$1/rho.png")
END
  "$1/bin/centra" diff expected "$1/out"
  "$1/bin/centra" plot "$1/out"
  mpirun -n 2 "$1/bin/centra" run viscous-burgers output.dir="$1/implicit" output.progress=no
  CENTRA_INSTALLED=yes "$1/bin/python" -B -m pytest -q -p no:cacheprovider "$root"/tests/program/test_{python,simulation}.py
}

echo "== From a wheel, with the libraries of PyPI"
/usr/bin/python3 -m venv pypi
git clone --quiet "$root" source
pypi/bin/pip wheel --quiet --no-deps --wheel-dir wheels ./source
rm -rf source
pypi/bin/pip install --quiet "$(echo wheels/centra-*.whl)[mpi]" pytest
check pypi

echo "== From a git URL, with the libraries of Debian"
/usr/bin/python3 -m venv --system-site-packages debian
debian/bin/pip install --quiet --no-deps "git+file://$root"
check debian
