airlight_library(scene PUBLIC airlight_spectrum airlight_particles airlight_image PRIVATE airlight_files tomlplusplus::tomlplusplus
                               with::json with::erfa with::cctz)
# Its regular expressions are slow to compile, and it does not change with the keys.
set_source_files_properties(sun_position.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS ${OPTIMISE_0})

# Each file in presets/ becomes a {name, text} entry of presets.inc.
file(GLOB presets CONFIGURE_DEPENDS presets/*.toml)
set(entries "")
foreach(preset ${presets})
    cmake_path(GET preset STEM name)
    file(READ ${preset} text)
    string(APPEND entries "Preset{\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
file(CONFIGURE OUTPUT presets.inc CONTENT "${entries}" @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${presets})
