# Code is compiled for one of the four standard levels of x86-64, and never for a named processor. The target
# `other_levels` compiles the levels that this machine does not use. Other architectures get the compiler's default.
if(MSVC)
    set(X86_LEVEL_3 /arch:AVX2)
    set(X86_LEVEL_4 /arch:AVX512)
    set(WITH_AVX2 /arch:AVX2)
    set(WITH_AVX512 /arch:AVX512)
else()
    set(X86_LEVEL_1 -march=x86-64)
    set(X86_LEVEL_2 -march=x86-64-v2) # SSE4.2
    set(X86_LEVEL_3 -march=x86-64-v3) # AVX2 and FMA
    set(X86_LEVEL_4 -march=x86-64-v4) # AVX-512
    if(MINGW) # whose GCC cannot align the stack for AVX
        set(any_alignment -Wa,-muse-unaligned-vector-move)
    endif()
    # For code that runs only once the processor is known to have these.
    set(WITH_AVX2 -mavx2 ${any_alignment})
    set(WITH_AVX512 -mavx512f ${any_alignment} $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>) # of its own intrinsics
endif()

# The highest level that this machine runs. It stops at 3, since a packet's eight floats fill a register of AVX2.
function(airlight_native_level result)
    include(CheckCXXSourceCompiles)
    set(CMAKE_REQUIRED_FLAGS -march=native)
    set(CMAKE_REQUIRED_QUIET ON)
    set(needs_2 "__SSE4_2__ && __POPCNT__")
    set(needs_3 "__AVX2__ && __FMA__ && __BMI__ && __BMI2__ && __F16C__ && __LZCNT__ && __MOVBE__")
    set(${result} 1 PARENT_SCOPE)
    foreach(level 2 3)
        check_cxx_source_compiles("#if ${needs_${level}}\nint main() {}\n#endif" RUNS_X86_LEVEL_${level})
        if(RUNS_X86_LEVEL_${level})
            set(${result} ${level} PARENT_SCOPE)
        endif()
    endforeach()
endfunction()

set(x86_level ${AIRLIGHT_X86_LEVEL})
if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
    unset(x86_level)
elseif(NOT AIRLIGHT_X86_LEVEL MATCHES "^[1-4]?$")
    message(FATAL_ERROR "AIRLIGHT_X86_LEVEL must be 1, 2, 3 or 4, but is '${AIRLIGHT_X86_LEVEL}'")
elseif(NOT x86_level AND AIRLIGHT_NATIVE AND NOT WIN32) # MinGW's GCC cannot align the stack for AVX
    airlight_native_level(x86_level)
elseif(NOT x86_level)
    set(x86_level 1)
endif()
if(x86_level)
    message(STATUS "Compiling for level ${x86_level} of x86-64")
    add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:${X86_LEVEL_${x86_level}}>")
endif()

add_custom_target(other_levels)

# For the libraries in which the time goes. Every one that uses `Packet` must be among them, since its layout changes.
function(airlight_vectorise target)
    if(AIRLIGHT_AVX2)
        target_compile_options(${target} PRIVATE ${X86_LEVEL_3})
    endif()
    foreach(level 1 2 3 4)
        if(NOT x86_level OR level EQUAL x86_level)
            continue()
        endif()
        set(copy ${target}_level_${level})
        add_library(${copy} OBJECT EXCLUDE_FROM_ALL)
        get_target_property(sources ${target} SOURCES)
        set_target_properties(${copy} PROPERTIES SOURCES "${sources}" EXPORT_COMPILE_COMMANDS OFF)
        target_include_directories(${copy} PRIVATE $<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>)
        target_compile_definitions(${copy} PRIVATE $<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>)
        target_compile_options(${copy} PRIVATE $<TARGET_PROPERTY:${target},COMPILE_OPTIONS> ${X86_LEVEL_${level}})
        if(NOT level EQUAL 2) # which is level 1's code with a few more instructions
            add_dependencies(other_levels ${copy})
        endif()
    endforeach()
endfunction()
