# shellcheck shell=bash
# A private Slurm of one machine, on loopback. It needs the functions of scripts/common.sh.

node=$(hostname -s)
declare -A daemons=()
PATH=$PATH:/usr/sbin

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# await WHAT TEST...: waits for the test to succeed.
await() {
  local deadline=$((SECONDS + 300))
  until "${@:2}"; do
    ((SECONDS < deadline)) || fail "timed out waiting for $1"
    sleep 0.1
  done
}

# Debian starts a package's service on installing it, and again at each boot.
retire_service() {
  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  if [[ -d /run/systemd/system ]]; then
    "${as_root[@]}" systemctl disable --now "$1"
  else
    "${as_root[@]}" update-rc.d "$1" disable
    if service "$1" status >/dev/null 2>&1; then "${as_root[@]}" service "$1" stop; fi
  fi
}

install_slurm() {
  local service services=()
  have_command munged || services+=(munge)
  for service in slurmctld slurmd; do have_command $service || services+=("$service"); done
  missing+=("${services[@]}")
  want slurm-client have_command sbatch
  want iproute2 have_command ss
  install_missing
  for service in "${services[@]}"; do retire_service "$service"; done
}

# Slurm can listen on all addresses or on that of the host name, and on no other.
loopback_address() {
  local address
  read -r address _ < <(getent ahostsv4 "$(hostname)")
  [[ $address == 127.* ]] || fail "the host name must stand for a loopback address, not for '$address'"
  echo "$address"
}

# Prints the first of two free ports, below the range that the kernel hands out.
free_ports() {
  local port=$((20000 + RANDOM % 10000))
  while [[ $(ss -Htan "sport = :$port or sport = :$((port + 1))") ]]; do ((port += 2)); done
  echo $port
}

# write_configuration FOLDER
write_configuration() {
  local address port
  address=$(loopback_address)
  port=$(free_ports)
  cat >"$SLURM_CONF" <<END
ClusterName=centra
SlurmctldHost=$node($address)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
# A requeued job waits for its credential to expire, by default for two minutes.
AuthInfo=socket=$1/munge.socket,cred_expire=5
StateSaveLocation=$1/state
SlurmdSpoolDir=$1/spool
SlurmctldPidFile=$1/slurmctld.pid
SlurmdPidFile=$1/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
KillWait=5
MinJobAge=3600
NodeName=$node NodeAddr=$address CPUs=2
PartitionName=test Nodes=$node Default=YES
END
}

# start_daemon FOLDER COMMAND...
start_daemon() {
  "${@:2}" >"$1/$2.log" 2>&1 </dev/null &
  daemons[$2]=$!
}

node_is_idle() {
  if ! kill -0 "${daemons[slurmctld]}" || ! kill -0 "${daemons[slurmd]}"; then fail "a daemon has ended"; fi
  [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]
}

require_loopback() {
  local addresses
  addresses=$(ss -Htlnp | awk -v process="pid=${daemons[$1]}," 'index($0, process) { print $4 }')
  [[ $addresses ]] || fail "$1 does not listen"
  ! grep -v '^127\.' <<<"$addresses" || fail "$1 listens beyond loopback"
}

# start_cluster FOLDER
start_cluster() {
  unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SCANCEL_@}" # a site's settings are not ours
  export SLURM_CONF=$1/slurm.conf
  mkdir -p "$1/state" "$1/spool"
  write_configuration "$1"
  mungekey --create --keyfile="$1/munge.key"
  # Without --force, munged insists that every user can reach its socket.
  start_daemon "$1" munged --foreground --force --key-file="$1/munge.key" --socket="$1/munge.socket" \
    --pid-file="$1/munged.pid" --seed-file="$1/munged.seed"
  await munged test -S "$1/munge.socket"
  start_daemon "$1" slurmctld -D
  start_daemon "$1" slurmd -D -N "$node"
  await "the node" node_is_idle
  require_loopback slurmctld
  require_loopback slurmd
}

queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

stop_cluster() {
  local daemon
  # Jobs would outlive the daemons.
  if [[ ${daemons[slurmd]:-} ]] && scancel --partition=test; then
    (await "the jobs to end" queue_is_empty) || true
  fi
  for daemon in slurmd slurmctld munged; do
    if [[ ${daemons[$daemon]:-} ]] && kill "${daemons[$daemon]}"; then wait "${daemons[$daemon]}" || true; fi
  done
}
