# shellcheck shell=bash
# What the job scripts share. Reading this file applies the settings of site.sh.

jobs_folder=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=jobs/site.sh
source "$jobs_folder/site.sh"
export CENTRA

# Unlike no override at all, this lifts a limit that a checkpoint brings with it.
no_walltime=time.walltime=9999-00:00:00

# leave STATUS MESSAGE
leave() {
  echo "centra job: $2" >&2
  exit "$1"
}

load_modules() {
  local modules
  read -ra modules <<<"$CENTRA_MODULES"
  ((${#modules[@]})) || return 0
  set +u # module systems read unset variables
  module load "${modules[@]}" || leave 2 "cannot load $CENTRA_MODULES; see $jobs_folder/site.sh"
  set -u
}

# launch RANKS ARGUMENT...: runs the program.
launch() {
  local launcher
  read -ra launcher <<<"${CENTRA_LAUNCHER//"{ranks}"/$1}"
  "${launcher[@]}" "$CENTRA" "${@:2}"
}

# seconds_in [[DAYS-]HOURS:]MINUTES:SECONDS
seconds_in() {
  local days=0 seconds=0 part parts
  [[ $1 != *-* ]] || days=${1%-*}
  IFS=: read -ra parts <<<"${1#*-}"
  for part in "${parts[@]}"; do seconds=$((60 * seconds + 10#$part)); done
  echo $((86400 * days + seconds))
}

# walltime_within SECONDS: prints the override that stops a run in time.
walltime_within() {
  (($1 > CENTRA_RESERVE_SECONDS)) ||
    leave 2 "the job has $1 s left, and CENTRA_RESERVE_SECONDS is $CENTRA_RESERVE_SECONDS; ask for more time"
  echo "time.walltime=$(($1 - CENTRA_RESERVE_SECONDS))"
}

# A run that watches the clock needs no warning signal, which each launcher passes on differently.
slurm_walltime() {
  local left
  # The plain id of an array's last task stands for the whole array.
  local job=${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}
  left=$(squeue --noheader --jobs="$job" --format=%L) || leave 1 "squeue did not give the job's time limit"
  case $left in
    UNLIMITED | NOT_SET) echo "$no_walltime" ;;
    [0-9]*) walltime_within "$(seconds_in "$left")" ;;
    *) leave 1 "squeue gives the job's time left as '$left'" ;;
  esac
}

# The scripts ask for no number themselves, as an --ntasks in them would win over the user's --ntasks-per-node.
# Without --ntasks, Slurm may only list them by node, as in 128(x3),64.
slurm_ranks() {
  local total=0 item items
  IFS=, read -ra items <<<"${SLURM_NTASKS:-${SLURM_TASKS_PER_NODE:-}}"
  for item in "${items[@]}"; do
    [[ $item =~ ^([0-9]+)(\(x([0-9]+)\))?$ ]] || leave 1 "cannot read the job's number of tasks from '$item'"
    total=$((total + BASH_REMATCH[1] * ${BASH_REMATCH[3]:-1}))
  done
  ((total)) || leave 2 "the job has no number of tasks; submit it with --ntasks or --ntasks-per-node"
  echo "$total"
}

# run_scaling strong|weak [OPTION...]: on 1, 2, 4, ... ranks, and on all of the job's.
run_scaling() {
  local ranks count counts=()
  ranks=$(slurm_ranks)
  for ((count = 1; count < ranks; count *= 2)); do counts+=("$count"); done
  "$CENTRA_PYTHON" "$CENTRA_BENCHMARKS/$1_scaling.py" --launcher "$CENTRA_LAUNCHER" \
    --output "$1-scaling-$SLURM_JOB_ID" --ranks "${counts[@]}" "$ranks" "${@:2}"
}

load_modules
command -v "$CENTRA" >/dev/null || leave 2 "there is no program $CENTRA; set CENTRA in $jobs_folder/site.sh"
