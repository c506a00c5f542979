# The address and undefined-behaviour sanitizers, and libFuzzer's coverage. Any finding ends the program.
if(CENTRA_SANITIZE OR CENTRA_FUZZ)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  if(CENTRA_FUZZ)
    list(APPEND sanitizers -fsanitize=fuzzer-no-link)
  endif()
  add_compile_options(${sanitizers} -fno-omit-frame-pointer)
  add_link_options(${sanitizers})
  # The models' kernels take minutes to instrument, and neither unit tests nor fuzzers call them.
  set(CENTRA_MODEL_FLAGS -O0 -g0 -fno-sanitize=all)
endif()
