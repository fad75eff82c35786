include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

target_include_directories(airlight_shared INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(airlight_shared INTERFACE cxx_std_20)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/airlight)
write_basic_package_version_file(airlightConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS airlight)
install(TARGETS airlight_shared EXPORT airlight)
install(EXPORT airlight NAMESPACE airlight:: FILE airlightConfig.cmake DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/airlightConfigVersion.cmake DESTINATION ${package_folder})
install(DIRECTORY include/airlight TYPE INCLUDE)
install(DIRECTORY scenes reference DESTINATION ${CMAKE_INSTALL_DATADIR}/airlight)
