include(CheckCCompilerFlag)

# No fused or reordered arithmetic, so that results do not depend on compiler or vector width.
# Without errno and traps, square roots and conditionals vectorise.
set(CENTRA_KERNEL_FLAGS -ffp-contract=off -fno-math-errno -fno-trapping-math)

if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
  # Jump threading turns chains of minima and maxima into masks and blends.
  list(APPEND CENTRA_KERNEL_FLAGS -fno-thread-jumps)
endif()

if(NOT CENTRA_PORTABLE)
  check_c_compiler_flag(-march=native CENTRA_HAS_MARCH_NATIVE)
  check_c_compiler_flag(-mprefer-vector-width=512 CENTRA_HAS_VECTOR_WIDTH)
  if(CENTRA_HAS_MARCH_NATIVE)
    list(APPEND CENTRA_KERNEL_FLAGS -march=native)
  endif()
  if(CENTRA_HAS_VECTOR_WIDTH)
    list(APPEND CENTRA_KERNEL_FLAGS -mprefer-vector-width=512)
  endif()
endif()

if(CENTRA_PORTABLE AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_BUILD_TYPE STREQUAL Debug)
  set(CENTRA_LEVELS ON)
  add_compile_definitions(CENTRA_LEVELS)
  check_c_source_compiles("__attribute__((target_clones(\"arch=x86-64-v4\", \"default\"), flatten))
                           static int f(void) { return 0; } int main(void) { return f(); }" CENTRA_CLONES)
  if(CENTRA_CLONES AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
    add_compile_definitions(CENTRA_CLONES)
  endif()
endif()

add_compile_options(${CENTRA_KERNEL_FLAGS} -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    -Wstrict-prototypes -Wmissing-prototypes -Wno-missing-field-initializers)
if(CMAKE_C_COMPILER_ID MATCHES "Clang")
  add_compile_options(-Wno-pass-failed) # not every model vectorises: one that looks up a table cannot
endif()
if(CENTRA_WERROR)
  add_compile_options(-Werror)
endif()
if(CENTRA_TESTS)
  add_compile_options(-UNDEBUG) # assertions end the process, so only test builds have them
endif()
