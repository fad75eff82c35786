# One shared library holds the whole public API, so that its users need none of airlight's dependencies to build.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

add_library(airlight_shared SHARED)
foreach(folder ${AIRLIGHT_LIBRARIES})
    target_sources(airlight_shared PRIVATE $<TARGET_OBJECTS:airlight_${folder}>)
    target_link_libraries(airlight_shared PRIVATE airlight_${folder})
endforeach()
set_target_properties(airlight_shared PROPERTIES OUTPUT_NAME airlight EXPORT_NAME airlight LINKER_LANGUAGE CXX
                                                 VERSION ${PROJECT_VERSION})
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
