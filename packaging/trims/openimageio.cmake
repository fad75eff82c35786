# airlight only reads and writes files. Texture filtering and most image processing would take two thirds of the build.
function(trim_openimageio)
    get_target_property(sources OpenImageIO SOURCES)
    list(FILTER sources EXCLUDE REGEX
         "(texturesys|texture3d|environment|maketexture|imagebufalgo_(draw|compare|deep|mad|minmaxchan|muldiv|addsub|xform|yee|opencv))\\.cpp$")
    set_target_properties(OpenImageIO PROPERTIES SOURCES "${sources}")
endfunction()
cmake_language(DEFER CALL trim_openimageio)
