find_package(glfw3 REQUIRED)
find_package(OpenGL REQUIRED)
airlight_find(imgui HEADER imgui.h FOLDERS imgui LIBRARY imgui)
airlight_find(stb OPTIONAL HEADER stb/stb_truetype.h LIBRARY stb) # which some builds of Dear ImGui leave out

# Dear ImGui's backends come as source. Distributions keep them with its headers, or with its examples.
find_path(IMGUI_BACKENDS imgui_impl_glfw.cpp HINTS ${imgui_INCLUDE}/backends PATHS ${CMAKE_SYSTEM_PREFIX_PATH}
          PATH_SUFFIXES share/doc/libimgui-dev/examples/backends REQUIRED)
add_library(imgui_backends STATIC ${IMGUI_BACKENDS}/imgui_impl_glfw.cpp ${IMGUI_BACKENDS}/imgui_impl_opengl2.cpp)
target_include_directories(imgui_backends SYSTEM PUBLIC ${imgui_INCLUDE}/backends ${IMGUI_BACKENDS})
target_link_libraries(imgui_backends PUBLIC with::imgui $<TARGET_NAME_IF_EXISTS:with::stb> glfw OpenGL::GL)
target_compile_options(imgui_backends PRIVATE -w)
set_target_properties(imgui_backends PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

airlight_library(viewer PRIVATE airlight_tracer airlight_realtime airlight_analysis airlight_files imgui_backends
                                tomlplusplus::tomlplusplus)
target_compile_options(airlight_viewer PRIVATE ${OPTIMISE_1})
target_link_libraries(airlight PRIVATE airlight_viewer)
target_compile_definitions(airlight PRIVATE AIRLIGHT_VIEWER)
