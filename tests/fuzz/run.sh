#!/usr/bin/env bash
# Fuzzes the readers under the address and undefined-behaviour sanitizers. The corpora, and any input
# that fails, stay in build-fuzz/. Usage: tests/fuzz/run.sh [SECONDS_EACH [formula|case|table|raster ...]]
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/common.sh"
seconds=${1:-60}
readers=("${@:2}")
((${#readers[@]})) || readers=(formula case table raster)

have_libfuzzer() { compgen -G "$(clang -print-runtime-dir 2>/dev/null)/libclang_rt.fuzzer*" >/dev/null; }

seed_formula() { sed -n 's/^[^#]* = //p' "$root"/cases/*.ini | sort -u | split --lines=1 -a 4 - "$1/seed-"; }

seed_case() {
  cp "$root"/cases/*.ini "$1"
  printf '[output]\r\ndir = "run #2" ; quoted\r\n' | cat - "$root/cases/sod.ini" >"$1/quoted.ini"
}

seed_table() {
  cp "$root"/examples/spectral/*.csv "$1"
  printf 'rho,e,p\n1,1,0.4\n1,2,0.8\n2,1,0.8\n2,2,1.6\n' >"$1/eos.csv"
  printf 'Title\r\n\r\n"k";"value"\r\n' >"$1/modes.csv"
  printf '%d;0,5\r\n' {0..9} >>"$1/modes.csv"
  iconv -t UTF-16 "$1/eos.csv" >"$1/wide.csv"
}

seed_raster() {
  cp "$root/cases/data/flood-inflow.csv" "$1"
  printf 'x [m],y,z,site\nm,m,m,-\n0,0,1,a\n1,0,,b\n0,1,3,c\n1,1,4,d\n' >"$1/points.csv"
  printf 'ncols 3\nnrows 2\nxllcorner 0\nyllcenter 5\ncellsize 2\nNODATA_value -9\n1 2 3\n4 -9 6\n' >"$1/grid.asc"
  printf "\x93NUMPY\x01\x00\x3c\x00%-60s%096d" "{'descr': '<i4', 'fortran_order': True, 'shape': (4, 6), }" 7 >"$1/a.npy"
}

# Every name that the readers know stands in quotes in their sources.
list_words() { cat "$root"/src/{base,case,data,formula,models,problem,spectral}/*.[ch] | grep -oE '"[^"\\ %]{1,24}"' | grep -vP '[^ -~]' | sort -u; }

want_build_tools
want libcmocka-dev have_header "${CC:-cc}" cmocka_pbc.h
want "clang libclang-rt-dev" have_libfuzzer
install_missing
allow_mpi_as_root
cmake -S "$root" -B "$root/build-fuzz" --log-level=WARNING -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=Debug \
  -DCMAKE_C_FLAGS=-O1 -DCENTRA_TESTS=ON -DCENTRA_FUZZ=ON
cmake --build "$root/build-fuzz" --parallel "$(nproc)" --target "${readers[@]/#/fuzz_}"

cd "$root/build-fuzz"
list_words >words.dict
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self OMPI_MCA_ess_singleton_isolated=1
for reader in "${readers[@]}"; do
  mkdir -p "corpus/$reader"
  "seed_$reader" "corpus/$reader"
  "tests/fuzz_$reader" "corpus/$reader" -max_total_time="$seconds" -max_len=4096 -timeout=10 -close_fd_mask=2 \
    -dict=words.dict -artifact_prefix="$reader-" -verbosity=0 -print_final_stats=1
done
