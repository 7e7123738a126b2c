cmake_minimum_required(VERSION 3.25)
project(vsed VERSION 0.1.0 LANGUAGES CXX)

option(VSED_TESTS "Build the tests" ON)
option(VSED_BENCHMARKS "Build the benchmarks" OFF)
option(VSED_UNITY "Compile each subfolder as one unit" ON)
option(VSED_WERROR "Treat warnings as errors" OFF)
set(VSED_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER "${CCACHE}")
endif()

# Assertions stay on in the default build: they guard users' data.
if(NOT CMAKE_BUILD_TYPE AND VSED_SANITIZE)
  add_compile_options(-Og)
elseif(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O2)
endif()
add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers $<$<BOOL:${VSED_WERROR}>:-Werror>)
# GCC 12 reports overlaps inside std::string that cannot happen (GCC bug 105329), and takes the
# files of a unity build for headers.
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-subobject-linkage>")
# Assertions name their files from the top of the tree, so that checkouts share compiled files.
add_compile_options(-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
if(VSED_SANITIZE)
  add_compile_options(-g1 -fsanitize=${VSED_SANITIZE} -fno-sanitize-recover=all
                      -D_GLIBCXX_ASSERTIONS)
  # Asio has a memory fence that TSan cannot see; only one thread runs its handlers.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-tsan>)
  add_link_options(-fsanitize=${VSED_SANITIZE})
endif()

include(cmake/Folders.cmake)
find_package(Threads REQUIRED)

foreach(layer base channel devices access jcl programs conf daemon)
  add_subdirectory(${layer})
endforeach()

include(cmake/Install.cmake)

if(VSED_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
