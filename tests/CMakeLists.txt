find_package(GTest REQUIRED)
include(GoogleTest)

# Tests spend their time in the libraries, so optimising the tests themselves only costs build time.
add_compile_options(-O0)

add_library(test_support STATIC)
vsed_add_sources(test_support "${CMAKE_CURRENT_SOURCE_DIR}/support" system)
target_link_libraries(test_support PUBLIC vsed_access vsed_devices GTest::gmock)
target_compile_definitions(test_support PUBLIC
  VSED_SOURCE_DIR="${PROJECT_SOURCE_DIR}" VSED_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

# The rigs that run a whole system, in the test's process or as a daemon.
add_library(system_support STATIC)
vsed_add_sources(system_support "${CMAKE_CURRENT_SOURCE_DIR}/support/system")
target_link_libraries(system_support PUBLIC test_support vsed_daemon)
add_dependencies(system_support vse vsed manuals)

# Makes <folder>_tests, which may use the libraries that follow.
function(vsed_tests folder)
  add_executable(${folder}_tests)
  vsed_add_sources(${folder}_tests "${CMAKE_CURRENT_SOURCE_DIR}/${folder}")
  target_link_libraries(${folder}_tests PRIVATE ${ARGN} test_support GTest::gmock_main)
  set_target_properties(${folder}_tests PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    PROPERTIES TIMEOUT 600)
endfunction()

foreach(layer base channel devices access jcl programs conf)
  vsed_tests(${layer} vsed_${layer})
endforeach()
vsed_tests(daemon system_support)
vsed_tests(system system_support)

if(VSED_BENCHMARKS)
  add_subdirectory(bench)
endif()

add_subdirectory(fuzz)
