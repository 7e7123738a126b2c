# Boost describes itself; newer CMake has dropped its own module for it.
find_package(Boost 1.81 CONFIG REQUIRED COMPONENTS program_options json)
find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
find_library(CRYPT crypt REQUIRED)
vsed_layer(daemon vsed_programs vsed_devices vsed_conf Boost::program_options Boost::json OpenSSL::SSL
           spdlog::spdlog ${CRYPT})
target_compile_definitions(vsed_daemon PRIVATE VSED_VERSION="${PROJECT_VERSION}")

foreach(program vse vsed)
  add_executable(${program} cli/${program}_main.cpp)
  target_link_libraries(${program} PRIVATE vsed_daemon)
  install(TARGETS ${program} DESTINATION bin)
endforeach()
