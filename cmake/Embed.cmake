# Compiles text files into a target, as an array of EmbeddedFile (src/base/embedded.h).
# This file is both the module and, run with -P, the generator.

if(CMAKE_SCRIPT_MODE_FILE)
  file(GLOB_RECURSE files RELATIVE "${folder}" "${folder}/${pattern}")
  set(arrays "")
  set(rows "")
  foreach(file IN LISTS files)
    file(READ "${folder}/${file}" bytes HEX)
    string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
    string(MAKE_C_IDENTIFIER "file_${file}" array)
    if(naming STREQUAL "NAME_WLE")
      get_filename_component(file "${file}" NAME_WLE)
    endif()
    string(APPEND arrays "static const unsigned char ${array}[] = {${bytes}0};\n")
    string(APPEND rows "  {\"${file}\", (const char *)${array}},\n")
  endforeach()
  file(WRITE "${output}"
       "#include \"base/embedded.h\"\n${arrays}const EmbeddedFile ${symbol}[] = {\n${rows}  {0, 0}};\n")
  return()
endif()

# `naming` is NAME for the path within `folder`, or NAME_WLE for the name without its ending.
function(centra_embed target symbol folder pattern naming)
  set(folder "${PROJECT_SOURCE_DIR}/${folder}")
  set(output "${PROJECT_BINARY_DIR}/generated/${symbol}.c")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS "${folder}/${pattern}")
  # Changes when a file is removed, which no other dependency shows.
  file(CONFIGURE OUTPUT "${output}.list" CONTENT "${files}")
  add_custom_command(
    OUTPUT "${output}"
    COMMAND "${CMAKE_COMMAND}" "-Dfolder=${folder}" "-Dpattern=${pattern}" "-Dnaming=${naming}"
            "-Dsymbol=${symbol}" "-Doutput=${output}" -P "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
    DEPENDS ${files} "${output}.list" "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
    VERBATIM)
  target_sources(${target} PRIVATE "${output}")
endfunction()
