# Adds every source file below `folder` to `target`, except those below the subfolder that may
# follow. Files of one subfolder are compiled as one unit, which keeps cold builds and lint runs
# short; their file-local names must not collide.
function(vsed_add_sources target folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${folder}/*.cpp")
  list(FILTER sources EXCLUDE REGEX "_main\\.cpp$")
  foreach(excepted IN LISTS ARGN)
    file(GLOB_RECURSE others "${folder}/${excepted}/*.cpp")
    list(REMOVE_ITEM sources ${others})
  endforeach()
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH subfolder)
    cmake_path(RELATIVE_PATH subfolder BASE_DIRECTORY "${PROJECT_SOURCE_DIR}")
    string(MAKE_C_IDENTIFIER "${subfolder}" group)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${group}")
  endforeach()
  target_sources(${target} PRIVATE ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${VSED_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# Makes the current folder the library vsed_<name>, which may use the libraries that follow.
# EXCEPT names a subfolder that is not part of it.
function(vsed_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" EXCEPT "")
  add_library(vsed_${name} STATIC)
  vsed_add_sources(vsed_${name} "${CMAKE_CURRENT_SOURCE_DIR}" ${layer_EXCEPT})
  target_include_directories(vsed_${name} PUBLIC "${PROJECT_SOURCE_DIR}")
  target_link_libraries(vsed_${name} PUBLIC ${layer_UNPARSED_ARGUMENTS})
endfunction()
