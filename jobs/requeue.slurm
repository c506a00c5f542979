#!/bin/bash
# A run of any length: it stops ahead of the time limit, requeues itself and resumes until it is done.
# To end the chain, with a checkpoint: touch FOLDER/STOP
#
#   sbatch --ntasks=N [SLURM OPTIONS] jobs/requeue.slurm FOLDER CASE [section.key=value ...]
#
#SBATCH --job-name=centra
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
# The batch system runs a copy of this script, so $0 does not lead to its folder.
[[ ! -f jobs/common.sh ]] || : "${CENTRA_JOBS:=jobs}"
# shellcheck source=jobs/common.sh
source "${CENTRA_JOBS:?export it as the path of the jobs folder}/common.sh"

[[ $# -ge 2 && $2 != *=* ]] || leave 2 "usage: sbatch requeue.slurm FOLDER CASE [section.key=value ...]"
folder=$1 case_name=$2
shift 2
# A line for each start. It is written beforehand, as a killed node leaves no word.
log=$folder/requeue.log
entry="job $SLURM_JOB_ID starts from"

# summary_says KEY START_OF_VALUE
summary_says() { grep -qsF "\"$1\": \"$2" "$folder/summary.json"; }

# Prints the newest checkpoint's name, or else "an empty folder" or "results without a checkpoint".
starting_point() {
  local file point="an empty folder"
  for file in "$folder"/{snapshots.xdmf,history.csv,summary.json,last_good.h5} "$folder"/snapshot_*.h5; do
    [[ ! -e $file ]] || point="results without a checkpoint"
  done
  for file in "$folder"/checkpoint_*.h5; do
    [[ ! -e $file ]] || point=${file##*/}
  done
  echo "$point"
}

# Resuming does not read the case, so another case would be ignored without a word.
check_same_case() {
  [[ $point != "an empty folder" && -f $log ]] || return 0
  local earlier
  earlier=$(sed -n '$s/^job [^:]*: //p' "$log")
  [[ $earlier == "$case_name" ]] ||
    leave 2 "$folder holds a run of $earlier, not of $case_name; name another folder"
}

# starts_from [POINT]: how often this job has started, from that point or from any.
starts_from() {
  if [[ -f $log ]]; then grep -c "^$entry ${1:-}" "$log" || true; else echo 0; fi
}

check_worth_starting() {
  (($(starts_from) < CENTRA_MOST_STARTS)) ||
    leave 1 "giving up after $CENTRA_MOST_STARTS starts (CENTRA_MOST_STARTS); submit the job again to go on"
  (($(starts_from "$point") < CENTRA_MOST_TRIES)) ||
    leave 1 "giving up after $CENTRA_MOST_TRIES starts from $point (CENTRA_MOST_TRIES)"
}

# The last value of a key wins, so the user may shorten the time but not redirect or overwrite results.
advance() {
  local command=(run "$case_name") overrides=() overwrite=no
  while [[ $# -gt 0 && $1 != -- ]]; do
    overrides+=("$1")
    shift
  done
  if [[ $point == checkpoint_* ]]; then
    command=(resume "$folder")
  elif (($(starts_from "an empty folder"))) && [[ $point != "an empty folder" ]]; then
    overwrite=yes # all that is there is this job's own, from a start that was killed
  fi
  launch "$ranks" "${command[@]}" "$walltime" "${overrides[@]}" \
    "output.dir=$folder" "output.overwrite=$overwrite" "$@"
}

point=$(starting_point)
check_same_case
! summary_says status finished ||
  leave 0 "the run in $folder has already finished; to take it further, use 'centra resume' with a later time.end"
check_worth_starting
walltime=$(slurm_walltime)
ranks=$(slurm_ranks)
mkdir -p "$folder"
echo "$entry $point: $case_name" | tee -a "$log"

status=0
advance "$@" || status=$?

# Launchers differ in the exit status that they pass on, so the summary decides where it can.
! summary_says status finished || leave 0 "finished"
((status != 2)) || leave 2 "not requeued: the input was refused"
! summary_says status failed || leave 1 "not requeued: the run failed"
! summary_says message "stopped on finding a STOP file" || leave 3 "not requeued: stopped by a STOP file"
point=$(starting_point)
check_worth_starting
# scancel stops the run by a signal too, and scontrol would bring the cancelled job back.
state=$(squeue --noheader --jobs="$SLURM_JOB_ID" --format=%T)
[[ $state == RUNNING ]] || leave 3 "not requeued: the job is $state"
echo "centra job: requeueing after exit status $status" >&2
scontrol requeue "$SLURM_JOB_ID"
