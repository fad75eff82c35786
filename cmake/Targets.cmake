add_library(airlight_headers INTERFACE)
target_include_directories(airlight_headers INTERFACE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(airlight_headers INTERFACE AIRLIGHT_VERSION="${PROJECT_VERSION}")
target_link_libraries(airlight_headers INTERFACE fmt::fmt)

# Makes the library airlight_NAME from every source file below the current folder.
function(airlight_library name)
    cmake_parse_arguments(ARG "" "" "PUBLIC;PRIVATE" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    add_library(airlight_${name} STATIC ${sources})
    target_include_directories(airlight_${name} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(airlight_${name} PUBLIC airlight_headers ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
endfunction()

# The option for a level of optimisation, as a list that is empty for a compiler that has no such levels.
foreach(level 0 1 3)
    set(OPTIMISE_${level} $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O${level}>)
endforeach()

# One shared library holds the whole public API, so that its users need none of airlight's dependencies to build.
# airlight_whole is what the program and the Python package link: that, or the static libraries.
function(airlight_whole_library)
    add_library(airlight_shared SHARED)
    add_library(airlight_whole INTERFACE)
    foreach(folder ${AIRLIGHT_LIBRARIES})
        target_sources(airlight_shared PRIVATE $<TARGET_OBJECTS:airlight_${folder}>)
        target_link_libraries(airlight_shared PRIVATE airlight_${folder})
        if(NOT AIRLIGHT_SHARED)
            target_link_libraries(airlight_whole INTERFACE airlight_${folder})
        endif()
    endforeach()
    set_target_properties(airlight_shared PROPERTIES OUTPUT_NAME airlight EXPORT_NAME airlight LINKER_LANGUAGE CXX
                                                     WINDOWS_EXPORT_ALL_SYMBOLS ON)
    if(AIRLIGHT_SHARED)
        target_link_libraries(airlight_whole INTERFACE airlight_shared airlight_headers)
    else()
        set_target_properties(airlight_shared PROPERTIES VERSION ${PROJECT_VERSION})
    endif()
endfunction()

# Compiles each NAME.comp, NAME.vert or NAME.frag below a folder to NAME.spv.inc: SPIR-V as a C initialiser, for the target to include.
function(airlight_shaders target folder)
    file(GLOB_RECURSE shaders CONFIGURE_DEPENDS ${folder}/*.comp ${folder}/*.vert ${folder}/*.frag)
    file(GLOB include_options ${PROJECT_SOURCE_DIR}/src/realtime/shaders/*) # they include each other by name alone
    list(TRANSFORM include_options PREPEND -I)
    foreach(shader ${shaders})
        cmake_path(GET shader STEM name)
        set(output ${CMAKE_CURRENT_BINARY_DIR}/${name}.spv.inc)
        add_custom_command(
            OUTPUT ${output}
            COMMAND ${GLSLC} --target-env=vulkan1.1 -mfmt=c $<$<BOOL:${AIRLIGHT_WERROR}>:-Werror>
                    ${include_options} -MD -MF ${output}.d -o ${output} ${shader}
            DEPENDS ${shader}
            DEPFILE ${output}.d
            COMMAND_EXPAND_LISTS VERBATIM)
        target_sources(${target} PRIVATE ${output})
    endforeach()
    target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

# Writes OUTPUT, which holds a text file as a C++ string literal.
function(airlight_embed file output)
    file(READ ${file} text)
    file(CONFIGURE OUTPUT ${output} CONTENT "R\"embedded(@text@)embedded\"\n" @ONLY)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
endfunction()
