cmake_minimum_required(VERSION 3.18)
project(PeakPressure LANGUAGES C)

find_package(Centra 0.1 REQUIRED)
add_executable(peak_pressure peak_pressure.c)
target_link_libraries(peak_pressure PRIVATE Centra::centra)
