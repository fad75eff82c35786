find_package(glfw3 REQUIRED)
find_package(OpenGL REQUIRED)
pkg_check_modules(imgui REQUIRED IMPORTED_TARGET imgui)

# Dear ImGui's backends come as source, which Debian keeps with its examples.
find_path(IMGUI_BACKENDS imgui_impl_glfw.cpp PATHS /usr/share/doc/libimgui-dev/examples/backends /usr/include/imgui/backends REQUIRED)
add_library(imgui_backends STATIC ${IMGUI_BACKENDS}/imgui_impl_glfw.cpp ${IMGUI_BACKENDS}/imgui_impl_opengl2.cpp)
target_include_directories(imgui_backends SYSTEM PUBLIC ${imgui_INCLUDEDIR}/backends)
target_link_libraries(imgui_backends PUBLIC PkgConfig::imgui glfw OpenGL::GL)
target_compile_options(imgui_backends PRIVATE -w)
set_target_properties(imgui_backends PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

airlight_library(viewer PRIVATE airlight_tracer airlight_realtime airlight_analysis airlight_files imgui_backends
                                tomlplusplus::tomlplusplus)
target_compile_options(airlight_viewer PRIVATE -O1)
target_link_libraries(airlight PRIVATE airlight_viewer)
target_compile_definitions(airlight PRIVATE AIRLIGHT_VIEWER)
