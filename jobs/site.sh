# shellcheck shell=bash
# The settings of your cluster. Edit them here, or export them before you submit.

# The modules that Centra was built with, such as "gcc openmpi hdf5".
: "${CENTRA_MODULES:=}"

# The program. The compute nodes must see it.
: "${CENTRA:=$jobs_folder/../build/centra}"

# What starts the ranks; {ranks} stands for their number.
if [[ ${SLURM_JOB_ID:-} ]]; then
  : "${CENTRA_LAUNCHER:="srun --mpi=pmix -n {ranks}"}"
else
  : "${CENTRA_LAUNCHER:="mpirun -n {ranks}"}"
fi

# Seconds of the time limit that are kept back, for starting the ranks and for the last checkpoint.
: "${CENTRA_RESERVE_SECONDS:=120}"

# requeue.slurm gives up after this many starts in all, or this many from one checkpoint.
: "${CENTRA_MOST_STARTS:=100}"
: "${CENTRA_MOST_TRIES:=3}"

# For the scaling jobs: a Python with Matplotlib, and the folder of the benchmarks.
: "${CENTRA_PYTHON:=/usr/bin/python3}"
: "${CENTRA_BENCHMARKS:=$jobs_folder/../benchmarks}"
