find_package(benchmark REQUIRED)

add_executable(vsed_bench bench_main.cpp)
vsed_add_sources(vsed_bench "${CMAKE_CURRENT_SOURCE_DIR}")
# The rigs too, or the linker would give the libraries their slow copies of inline functions.
# SHELL: keeps CMake from dropping the option as a repeat of one that -O0 has overridden.
target_compile_options(vsed_bench PRIVATE "SHELL:-O2 -g0")
target_compile_options(test_support PRIVATE "SHELL:-O2 -g0")
target_compile_options(system_support PRIVATE "SHELL:-O2 -g0")
target_link_libraries(vsed_bench PRIVATE system_support benchmark::benchmark lmdb sqlite3 db)
set_target_properties(vsed_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
