# Its hundreds of small files share large headers. Only the core and the optimiser are wanted.
function(trim_spirv_tools)
    target_precompile_headers(SPIRV-Tools-opt PRIVATE ${CMAKE_SOURCE_DIR}/source/opt/pch_source_opt.h)
    target_precompile_headers(SPIRV-Tools-static PRIVATE ${CMAKE_SOURCE_DIR}/source/pch_source.h)
endfunction()
cmake_language(DEFER CALL trim_spirv_tools)
