airlight_library(tracer PUBLIC airlight_scene airlight_geometry airlight_clouds PRIVATE with::embree TBB::tbb)
target_compile_options(airlight_tracer PRIVATE $<$<AND:$<CONFIG:Release>,$<NOT:$<BOOL:${AIRLIGHT_SANITIZE}>>>:${OPTIMISE_3}>)
# GCC stops inlining once a batch of files has grown by 40%, and then leaves even the smallest packet functions as calls.
target_compile_options(airlight_tracer PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=200>)
airlight_vectorise(airlight_tracer)

# The walk's wide stages are compiled for each instruction set, whatever the rest is for, and the program picks one as it
# runs. The library's own copy has one lane.
set(kernels ${CMAKE_CURRENT_SOURCE_DIR}/walk/kernels/kernels.cpp)
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
function(airlight_kernels lanes)
    set(file ${CMAKE_CURRENT_BINARY_DIR}/kernels_${lanes}.cpp)
    file(CONFIGURE OUTPUT ${file} CONTENT "#define AIRLIGHT_LANES ${lanes}\n#define AIRLIGHT_KERNELS lanes_${lanes}\n#include \"${kernels}\"\n")
    set_source_files_properties(${file} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "${ARGN}")
    target_sources(airlight_tracer PRIVATE ${file})
endfunction()
if(x86_level)
    airlight_kernels(4)
    airlight_kernels(8 ${WITH_AVX2})
    airlight_kernels(16 ${WITH_AVX512})
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64|ARM64)$")
    airlight_kernels(4)
endif()
