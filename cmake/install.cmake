include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/copic)
install(TARGETS copic EXPORT copic)
install(TARGETS copic_cli)
install(DIRECTORY include/copic TYPE INCLUDE)
install(EXPORT copic NAMESPACE copic:: FILE copic-targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(copic-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/copic-config.cmake ${PROJECT_BINARY_DIR}/copic-config-version.cmake DESTINATION ${package_folder})
