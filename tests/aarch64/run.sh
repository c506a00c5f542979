#!/usr/bin/env bash
# Cross-compiles Centra for 64-bit Arm in build-aarch64, and has qemu-user run it: the unit tests, and cases whose
# results must be those of build/centra to the bit. Run scripts/test first. Usage: tests/aarch64/run.sh [MIRROR [SUITE]]
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/common.sh"

want "gcc-aarch64-linux-gnu libc6-dev-arm64-cross" have_header aarch64-linux-gnu-gcc stdio.h
want qemu-user have_command qemu-aarch64
want mmdebstrap have_command mmdebstrap
want mpich have_command mpirun.mpich
install_missing

folder=$root/build-aarch64
system=$folder/system
libraries=$system/usr/lib/aarch64-linux-gnu
mkdir -p "$folder"

# MPICH, as its ranks can be started by the launcher of another architecture. Unpacking needs no root.
if [[ ! -d $libraries ]]; then
  mmdebstrap --quiet --variant=extract --architectures=arm64 \
    --include=libc6-dev,libmpich-dev,libhdf5-mpich-dev,libfftw3-dev,libcmocka-dev \
    "${2:-$(debian_source CODENAME)}" "$system" "${1:-$(debian_source REPO_URI)}"
fi

cat >"$folder/cc" <<END
#!/bin/sh
exec aarch64-linux-gnu-gcc --sysroot="$system" -Wl,-rpath-link,"$libraries:$system/lib/aarch64-linux-gnu" "\$@"
END
chmod +x "$folder/cc"
mpi_headers=$system/usr/include/aarch64-linux-gnu/mpich
PKG_CONFIG_LIBDIR=/nonexistent cmake -S "$root" -B "$folder" --log-level=ERROR -DCENTRA_TESTS=ON \
  -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER="$folder/cc" \
  -DCMAKE_FIND_ROOT_PATH="$system" -DCMAKE_FIND_ROOT_PATH_MODE_{LIBRARY,INCLUDE}=ONLY \
  -DCMAKE_FIND_ROOT_PATH_MODE_PROGRAM=NEVER -DMPI_SKIP_COMPILER_WRAPPER=ON -DMPI_C_HEADER_DIR="$mpi_headers" \
  -DMPI_C_LIB_NAMES=mpich -DMPI_mpich_LIBRARY="$libraries/libmpich.so" -DHDF5_C_COMPILER_EXECUTABLE=/bin/false \
  -DHDF5_C_INCLUDE_DIR="$system/usr/include/hdf5/mpich" -DCMAKE_LIBRARY_PATH=/usr/lib/aarch64-linux-gnu/hdf5/mpich
cmake --build "$folder" --parallel "$(nproc)" --target centra unit_tests

export UCX_TLS=self,posix UCX_MEM_EVENTS=no
arm=(qemu-aarch64 -L "$system")
for unit in "$folder"/tests/test_*; do
  [[ $unit == *_parallel ]] || (cd "$folder" && timeout 600 "${arm[@]}" "$unit" >unit.log 2>&1) ||
    { cat "$folder/unit.log"; exit 1; }
done
echo "the unit tests pass"

# agree TOLERANCE RANKS CASE [OVERRIDE...]
agree() {
  local settings=("${@:3}" output.overwrite=yes output.progress=no)
  "$root/build/centra" run "${settings[@]}" output.dir="$folder/host"
  CENTRA_CC=$folder/cc timeout 600 mpirun.mpich -n "$2" "${arm[@]}" "$folder/centra" run "${settings[@]}" \
    output.dir="$folder/arm"
  "$root/build/centra" diff "$folder"/{host,arm}/snapshot_0001.h5 --tolerance "$1" >"$folder/diff.log" ||
    { cat "$folder/diff.log"; exit 1; }
  echo "within $1 on $2 rank(s): ${*:3}"
}

export CENTRA_CACHE=$folder/cache
small=(grid.nx=32 grid.ny=32)
agree 0 1 sod
agree 0 2 riemann2d-03 "${small[@]}"
agree 0 1 riemann2d-06 "${small[@]}" scheme.name=jt scheme.order=3
agree 0 1 vortex "${small[@]}" scheme.order=5 time.end=0.5
agree 0 2 orszag-tang "${small[@]}" time.end=0.5
agree 0 1 thacker "${small[@]}"
agree 0 2 kpp "${small[@]}"
agree 0 1 flood grid.nx=24 grid.ny=16 time.end=600
agree 0 1 detonation grid.nx=100
# On Arm, Debian's FFTW fuses its multiplications and additions.
agree 1e-13 1 taylor-green "${small[@]}" diffusion.method=explicit
agree 1e-12 1 burgers-fourier
