#!/bin/bash
# Strong scaling on 1, 2, 4, ... ranks, up to all of the job's, into strong-scaling-JOBID.
#
#   sbatch --ntasks=N [SLURM OPTIONS] jobs/strong-scaling.slurm [OPTIONS OF benchmarks/strong_scaling.py]
#
#SBATCH --job-name=centra-strong
#SBATCH --exclusive
#SBATCH --hint=nomultithread
#SBATCH --time=00:30:00
set -euo pipefail
# The batch system runs a copy of this script, so $0 does not lead to its folder.
[[ ! -f jobs/common.sh ]] || : "${CENTRA_JOBS:=jobs}"
# shellcheck source=jobs/common.sh
source "${CENTRA_JOBS:?export it as the path of the jobs folder}/common.sh"

run_scaling strong "$@"
