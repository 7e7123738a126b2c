# The processes that users' phases run in. They never have sanitizers, which cannot work inside the
# sandbox, and vse finds them relative to itself.
find_library(SECCOMP seccomp REQUIRED)
find_library(LIBCOB cob)
find_path(LIBCOB_HEADERS libcob.h)

function(vsed_host name)
  add_executable(${name} ${ARGN} ${PROJECT_SOURCE_DIR}/base/text.cpp
                 c_job.cpp c_files.cpp c_excp.cpp modules.cpp partition.cpp sandbox.cpp)
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_compile_options(${name} PRIVATE -fno-sanitize=all)
  # A phase can use only the libraries that are loaded already.
  target_link_options(${name} PRIVATE -fno-sanitize=all LINKER:--no-as-needed)
  target_link_libraries(${name} PRIVATE ${SECCOMP} m)
  set_target_properties(${name} PROPERTIES ENABLE_EXPORTS ON UNITY_BUILD ${VSED_UNITY}
    UNITY_BUILD_BATCH_SIZE 0 RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/libexec/vsed")
  add_dependencies(vsed_programs ${name})
  install(TARGETS ${name} DESTINATION libexec/vsed)
endfunction()

vsed_host(vse-c c_main.cpp)
if(LIBCOB AND LIBCOB_HEADERS)
  file(GLOB cobol_sources CONFIGURE_DEPENDS cobol_*.cpp)
  vsed_host(vse-cobol ${cobol_sources})
  target_link_libraries(vse-cobol PRIVATE ${LIBCOB})
else()
  message(WARNING "GnuCOBOL's library was not found, so this build cannot run COBOL")
endif()

configure_file(../interface/vse.h "${PROJECT_BINARY_DIR}/include/vse.h" COPYONLY)
install(FILES ../interface/vse.h DESTINATION include)
