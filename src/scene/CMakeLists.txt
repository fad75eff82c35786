airlight_library(scene PUBLIC airlight_spectrum airlight_image PRIVATE airlight_files tomlplusplus::tomlplusplus)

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
