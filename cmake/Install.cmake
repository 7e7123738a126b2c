# What `cmake --install` and the .deb hold. The programs find libexec/ and include/ beside their own
# bin/, so these folders have fixed names, and the prefix may be moved.
set(made "${PROJECT_BINARY_DIR}/share")
file(MAKE_DIRECTORY "${made}")
add_custom_command(OUTPUT "${made}/vse.1" "${made}/vsed.1" "${made}/vse"
  COMMAND vse manual vse > "${made}/vse.1"
  COMMAND vse manual vsed > "${made}/vsed.1"
  COMMAND vse completion > "${made}/vse"
  DEPENDS vse COMMENT "Writing the manual pages and the completion script")
add_custom_target(manuals ALL DEPENDS "${made}/vse.1")

include(CMakePackageConfigHelpers)
write_basic_package_version_file("${made}/vsedConfigVersion.cmake"
  COMPATIBILITY SameMinorVersion ARCH_INDEPENDENT)

install(FILES "${made}/vse.1" "${made}/vsed.1" DESTINATION share/man/man1)
install(FILES "${made}/vse" DESTINATION share/bash-completion/completions)
install(FILES "${made}/vse" DESTINATION share/bash-completion/completions RENAME vsed)
install(FILES packaging/vsedConfig.cmake "${made}/vsedConfigVersion.cmake" DESTINATION share/cmake/vsed)
install(DIRECTORY examples DESTINATION share/vsed USE_SOURCE_PERMISSIONS)
install(DIRECTORY docs DESTINATION share/doc/vsed)
install(FILES README.md DESTINATION share/doc/vsed)
install(FILES LICENSE DESTINATION share/doc/vsed RENAME copyright)

# The unit names the daemon by its whole path, which is known only when installing.
install(CODE "
  get_filename_component(CMAKE_INSTALL_PREFIX \"\${CMAKE_INSTALL_PREFIX}\" ABSOLUTE)
  set(unit \"\${CMAKE_INSTALL_PREFIX}/lib/systemd/system/vsed.service\")
  message(STATUS \"Installing: \$ENV{DESTDIR}\${unit}\")
  configure_file(\"${PROJECT_SOURCE_DIR}/packaging/vsed.service.in\" \"\$ENV{DESTDIR}\${unit}\" @ONLY)
  list(APPEND CMAKE_INSTALL_MANIFEST_FILES \"\${unit}\")")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The vsed project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "VSE/ESA batch system for Linux")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Runs VSE job decks on tapes and disk images, with VSAM, IDCAMS, SORT and COBOL,
and replays archived job streams as regression tests.")
set(CPACK_DEBIAN_PACKAGE_SECTION otherosfs)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libpq5)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnucobol3, g++")
set(CPACK_STRIP_FILES ON)
set(CPACK_SOURCE_GENERATOR "")
include(CPack)
