# shellcheck shell=bash
# The checks of jobs/. Each runs in a folder of its own, under the Slurm of cluster.sh.

small=(grid.nx=48 grid.ny=40)
endless=(vortex grid.nx=32 grid.ny=32 time.end=1e9 output.history=100000)
# A few seconds, so that a check has time to break in.
long=(riemann2d-03 grid.nx=600 grid.ny=560 scheme.stepper=ssprk3 output.every=0.07)

# submit SCRIPT [ARGUMENT...]: sets `job`. Options for sbatch may come first.
submit() {
  local options=()
  while [[ $1 == -* ]]; do
    options+=("$1")
    shift
  done
  job=$(sbatch --parsable --ntasks=2 --output=job.out --open-mode=append "${options[@]}" \
    "${root:?}/jobs/$1" "${@:2}")
}

job_field() { scontrol --oneliner show job "$job" | grep -oP " $1=\K\S+" | sort -u; }

# expect WHAT FOUND WANTED
expect() { [[ $2 == "$3" ]] || fail "$1 is '$2', not '$3'"; }

expect_output() { grep -qF "$1" job.out || fail "the job did not say '$1'"; }

# expect_end EXIT_STATUS [REQUEUES]
expect_end() {
  await "job $job to end" queue_is_empty
  expect "the exit status" "$(job_field ExitCode)" "$1:0"
  [[ $# == 1 ]] || expect "the number of requeues" "$(job_field Restarts)" "$2"
}

summary_field() { "$CENTRA_PYTHON" -c "import json; print(json.load(open('$1/summary.json'))['$2'])"; }

# expect_same_bits FOLDER REFERENCE
expect_same_bits() {
  local snapshot
  expect "the status of $1" "$(summary_field "$1" status)" finished
  expect "the list of snapshots" "$(cd "$1" && echo snapshot_*)" "$(cd "$2" && echo snapshot_*)"
  cmp "$1/history.csv" "$2/history.csv"
  cmp "$1/snapshots.xdmf" "$2/snapshots.xdmf"
  for snapshot in "$2"/snapshot_*.h5; do
    "$CENTRA" diff "$snapshot" "$1/${snapshot##*/}" >/dev/null || fail "$1 differs from $snapshot"
  done
}

fingerprint() { find "$1" -type f ! -name requeue.log -printf '%p %i %s %T@\n' | sort; }

# Sets `unbroken` to the folder of a plain run of `long`, and `slice` to a fifth of its time.
run_unbroken() {
  unbroken=${scratch:?}/unbroken
  [[ -d $unbroken ]] || mpirun -n 2 "$CENTRA" run "${long[@]}" "output.dir=$unbroken" >/dev/null
  slice=$(awk "BEGIN { print $(summary_field "$unbroken" loop_seconds) / 5 }")
}

has_checkpoint() { compgen -G "out/checkpoint_*.h5" >/dev/null; }

has_started() { [[ -f out/requeue.log && $(wc -l <out/requeue.log) -ge $1 ]]; }

# The processes of the job that have this name, or all but Slurm's own.
job_processes() {
  local pid name
  for pid in $(scontrol listpids "$job" | awk 'NR > 1 && $1 > 0 { print $1 }' | sort -nu); do
    name=$(ps -o comm= -p "$pid") || continue
    if [[ $name == "${1:-$name}" && $name != slurmstepd ]]; then echo "$pid"; fi
  done
}

# No process gets to say a word, and Slurm requeues the job as it finds the node down.
kill_node() {
  local pids node
  node=$(job_field BatchHost)
  mapfile -t pids < <(job_processes)
  kill -STOP "${pids[@]}"
  scontrol update "NodeName=$node" State=DOWN Reason=test
  kill -KILL "${pids[@]}" 2>/dev/null || true
  scontrol update "NodeName=$node" State=RESUME
}

check_single_run() {
  local walltime
  "$CENTRA" run riemann2d-03 "${small[@]}" output.dir=plain >/dev/null
  submit --time=1-00:09:00 run.slurm riemann2d-03 "${small[@]}" "output.dir=my results"
  expect_end 0
  expect "the number of ranks" "$(summary_field "my results" ranks)" 2
  expect_same_bits "my results" plain
  walltime=$(grep -aoP 'walltime = \K\d+' "my results/snapshot_0000.h5")
  # The limit is 86940 s, of which 120 are kept back and a few have passed.
  ((86790 <= walltime && walltime <= 86820)) || fail "time.walltime is $walltime"
}

check_single_run_stops_ahead_of_the_limit() {
  CENTRA_RESERVE_SECONDS=55 submit --time=1 run.slurm "${endless[@]}"
  expect_end 3
  expect_output "stopped ahead of time.walltime"
  has_checkpoint || fail "there is no checkpoint"
}

check_finding_the_jobs_folder() {
  CENTRA_JOBS='' submit run.slurm sod
  expect_end 1
  expect_output "CENTRA_JOBS: export it"
  ln -s "$root/jobs" jobs
  CENTRA='' CENTRA_JOBS='' submit --time=UNLIMITED run.slurm sod
  expect_end 0
  expect "the status" "$(summary_field out status)" finished
}

check_riemann_array() {
  local problem
  submit riemann-array.slurm all "${small[@]}"
  expect_end 0
  for problem in riemann2d-{01..19}; do
    "$CENTRA" run "$problem" "${small[@]}" "output.dir=$problem" >/dev/null
    expect_same_bits "all/$problem" "$problem"
  done
}

check_scaling() {
  local kind table
  for kind in strong:1024 weak:2048; do
    submit "${kind%:*}-scaling.slurm" --cells 32 --repeats 1 --independent
    expect_end 0
    table=${kind%:*}-scaling-$job/${kind%:*}_scaling.csv
    expect "ranks,cells" "$(grep '^[0-9]' "$table" | cut -d, -f1,2 | xargs)" "1,1024 2,${kind#*:}"
    grep -qF "# launcher: $CENTRA_LAUNCHER" "$table" || fail "$table names another launcher"
    [[ -s ${table%csv}png ]] || fail "there is no plot"
  done
}

check_requeue_until_done() {
  run_unbroken
  submit requeue.slurm out "${long[@]}" "time.walltime=$slice"
  expect_end 0
  (($(job_field Restarts) >= 2)) || fail "the job was requeued only $(job_field Restarts) times"
  echo "    requeued $(job_field Restarts) times"
  expect_same_bits out "$unbroken"
}

check_requeue_node_killed_before_a_checkpoint() {
  run_unbroken
  submit requeue.slurm out "${long[@]}"
  await "the first snapshot" test -f out/snapshot_0000.h5
  kill_node
  expect_end 0 1
  expect_output "starts from results without a checkpoint"
  expect_same_bits out "$unbroken"
}

check_requeue_node_killed_after_a_checkpoint() {
  run_unbroken
  submit requeue.slurm out "${long[@]}" checkpoint.steps=100
  await "the second snapshot" test -f out/snapshot_0001.h5
  kill_node
  expect_end 0 1
  expect_output "resuming from"
  expect_same_bits out "$unbroken"
}

# requeue_after_signal SIGNAL: sends it to one rank.
requeue_after_signal() {
  run_unbroken
  submit requeue.slurm out "${long[@]}" checkpoint.steps=100
  await "a checkpoint" has_checkpoint
  kill "-$1" "$(job_processes centra | tail -n 1)"
  expect_end 0 1
  expect_same_bits out "$unbroken"
}

check_requeue_rank_killed() { requeue_after_signal KILL; }

check_requeue_rank_warned() {
  requeue_after_signal USR1
  expect_output "stopped on a signal"
}

check_requeue_ends_on_a_stop_file() {
  CENTRA_RESERVE_SECONDS=55 submit --time=1 requeue.slurm out "${endless[@]}"
  await "the second start" has_started 2
  touch out/STOP
  expect_end 3 1
  expect_output "stopped by a STOP file"
}

check_requeue_ends_on_scancel() {
  submit requeue.slurm out "${endless[@]}" checkpoint.minutes=10
  await "a checkpoint" has_checkpoint
  scancel "$job"
  await "job $job to end" queue_is_empty
  expect "the job's state and requeues" "$(job_field JobState) $(job_field Restarts)" "CANCELLED 0"
}

check_requeue_ends_on_a_failure() {
  submit requeue.slurm blown sod time.dt=0.05
  expect_end 1 0
  expect_output "the run failed"
  submit requeue.slurm misspelt sod grid.nz=3
  expect_end 2 0
  CENTRA=false CENTRA_MOST_TRIES=2 submit requeue.slurm crashed sod
  expect_end 1 1
  expect_output "giving up after 2 starts from an empty folder"
  CENTRA_MOST_STARTS=2 submit requeue.slurm slow "${endless[@]}" time.walltime=0.1
  expect_end 1 1
  expect_output "giving up after 2 starts (CENTRA_MOST_STARTS)"
}

check_requeue_keeps_finished_results() {
  local before
  submit requeue.slurm out sod
  expect_end 0 0
  before=$(fingerprint out)
  submit requeue.slurm out sod output.overwrite=yes
  expect_end 0 0
  submit requeue.slurm out vortex
  expect_end 2 0
  expect "the finished folder" "$(fingerprint out)" "$before"
  # A user may keep only the snapshots.
  rm out/checkpoint_*.h5 out/summary.json
  before=$(fingerprint out)
  submit requeue.slurm out sod output.overwrite=yes
  expect_end 2 0
  expect "the tidied folder" "$(fingerprint out)" "$before"
}
