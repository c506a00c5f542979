#!/usr/bin/env bash
# Runs the scripts of jobs/ under a private Slurm of one machine, with each launcher. It needs two cores.
# An argument picks the checks whose names match it: tests/slurm/run.sh requeue
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/common.sh"
# shellcheck source=tests/slurm/cluster.sh
source "$root/tests/slurm/cluster.sh"
# shellcheck source=tests/slurm/checks.sh
source "$root/tests/slurm/checks.sh"

finish() {
  local status=$?
  ((status == 0)) || [[ ! -f job.out ]] || tail -n 40 job.out >&2
  stop_cluster
  if ((status == 0)); then rm -rf "$scratch"; else echo "The logs and results are in $scratch" >&2; fi
}

checks=$(compgen -A function check_ | grep -e "${1:-}") || fail "no check matches '${1:-}'"
want_build_tools
install_slurm
# shellcheck disable=SC2119 # the argument is not for CMake
build
allow_mpi_as_root

CENTRA_PYTHON=$(python_with matplotlib)
export CENTRA=$root/build/centra CENTRA_JOBS=$root/jobs CENTRA_PYTHON
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo

scratch=$(mktemp -d -t centra-slurm.XXXXXX)
trap finish EXIT
trap 'exit 130' INT TERM
start_cluster "$scratch"

for launcher in "mpirun -n {ranks}" "srun --mpi=pmix -n {ranks}"; do
  export CENTRA_LAUNCHER=$launcher
  for check in $checks; do
    echo "${launcher%% *}: $check"
    mkdir -p "$scratch/${launcher%% *}/$check"
    cd "$scratch/${launcher%% *}/$check"
    "$check"
  done
done
echo "All checks passed."
