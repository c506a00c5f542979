#!/bin/bash
# One run. If time runs out, it stops with a checkpoint and exit status 3.
#
#   sbatch --ntasks=N [SLURM OPTIONS] jobs/run.slurm CASE [section.key=value ...]
#
#SBATCH --job-name=centra
#SBATCH --time=01:00:00
#SBATCH --no-requeue
set -euo pipefail
# The batch system runs a copy of this script, so $0 does not lead to its folder.
[[ ! -f jobs/common.sh ]] || : "${CENTRA_JOBS:=jobs}"
# shellcheck source=jobs/common.sh
source "${CENTRA_JOBS:?export it as the path of the jobs folder}/common.sh"

(($#)) || leave 2 "usage: sbatch run.slurm CASE [section.key=value ...]"
walltime=$(slurm_walltime)
ranks=$(slurm_ranks)
launch "$ranks" run "$1" "$walltime" "${@:2}"
