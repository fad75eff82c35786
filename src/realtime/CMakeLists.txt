airlight_library(realtime PUBLIC airlight_scene airlight_geometry airlight_clouds PRIVATE with::vulkan with::shaderc with::spirv_optimiser with::spirv_tools with::embree TBB::tbb
                                 with::json)
airlight_shaders(airlight_realtime ${CMAKE_CURRENT_SOURCE_DIR}/shaders)
airlight_shaders(airlight_realtime ${CMAKE_CURRENT_SOURCE_DIR}/user_shader)

# Each file below shaders/ becomes a {name, text, code} entry of shader_files.inc. They are exported into one folder.
file(GLOB_RECURSE shaders CONFIGURE_DEPENDS shaders/*)
set(entries "")
foreach(shader ${shaders})
    cmake_path(GET shader FILENAME name)
    cmake_path(GET shader STEM stem)
    file(READ ${shader} text)
    set(code "{}")
    if(NOT name MATCHES "glsl$")
        set(code "\n#include \"${stem}.spv.inc\"\n")
    endif()
    string(APPEND entries "{\"${name}\", R\"glsl(${text})glsl\", ${code}},\n")
endforeach()
file(CONFIGURE OUTPUT shader_files.inc CONTENT "@entries@" @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${shaders})
set_source_files_properties(shader_library.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # so a shader rebuilds only it
set_source_files_properties(baked_folder.cpp PROPERTIES COMPILE_OPTIONS ${OPTIMISE_0}) # JSON is slow to optimise
