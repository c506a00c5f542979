#!/bin/bash
# The 19 two-dimensional Riemann problems, one to a task, into FOLDER/riemann2d-01 and so on.
#
#   sbatch --ntasks=N [SLURM OPTIONS] jobs/riemann-array.slurm FOLDER [section.key=value ...]
#
#SBATCH --job-name=centra-riemann
#SBATCH --array=1-19
#SBATCH --time=00:30:00
#SBATCH --no-requeue
set -euo pipefail
# The batch system runs a copy of this script, so $0 does not lead to its folder.
[[ ! -f jobs/common.sh ]] || : "${CENTRA_JOBS:=jobs}"
# shellcheck source=jobs/common.sh
source "${CENTRA_JOBS:?export it as the path of the jobs folder}/common.sh"

[[ $# -ge 1 && $1 != *=* ]] || leave 2 "usage: sbatch riemann-array.slurm FOLDER [section.key=value ...]"
problem=$(printf riemann2d-%02d "$SLURM_ARRAY_TASK_ID")
walltime=$(slurm_walltime)
ranks=$(slurm_ranks)
launch "$ranks" run "$problem" "$walltime" "output.dir=$1/$problem" "${@:2}"
