# scripts/setup installs all of these. environment.yml and vcpkg.json list them too.
# Most are found by a header and a library, since their CMake packages differ from one distribution to another.

# airlight_find(NAME [OPTIONAL] HEADER any... [FOLDERS under include...] [LIBRARY any...]) makes the target with::NAME.
function(airlight_find name)
    cmake_parse_arguments(ARG "OPTIONAL" "" "HEADER;FOLDERS;LIBRARY" ${ARGN})
    if(NOT ARG_OPTIONAL)
        set(required REQUIRED)
    endif()
    find_path(${name}_INCLUDE NAMES ${ARG_HEADER} PATH_SUFFIXES ${ARG_FOLDERS} ${required})
    if(ARG_LIBRARY)
        find_library(${name}_LINK NAMES ${ARG_LIBRARY} NAMES_PER_DIR ${required})
    endif()
    if(${name}_INCLUDE AND (${name}_LINK OR NOT ARG_LIBRARY))
        add_library(with::${name} INTERFACE IMPORTED)
        target_include_directories(with::${name} INTERFACE ${${name}_INCLUDE})
        target_link_libraries(with::${name} INTERFACE ${${name}_LINK})
    endif()
endfunction()

find_package(fmt REQUIRED)
find_package(Threads REQUIRED) # which a static TBB links
find_package(TBB REQUIRED)
find_package(ZLIB REQUIRED)
find_program(GLSLC glslc PATH_SUFFIXES tools/shaderc REQUIRED)
file(GLOB matplotlib_fonts $ENV{CONDA_PREFIX}/lib/python*/site-packages/matplotlib/mpl-data/fonts/ttf)
find_file(AIRLIGHT_FONT DejaVuSans.ttf PATHS ${matplotlib_fonts} ${CMAKE_SYSTEM_PREFIX_PATH} REQUIRED NO_CMAKE_FIND_ROOT_PATH
          PATH_SUFFIXES share/fonts/truetype/dejavu share/fonts/dejavu-sans-fonts share/fonts/dejavu share/fonts/TTF)

airlight_find(assimp HEADER assimp/scene.h LIBRARY assimp assimp-vc143-mt)
airlight_find(cli11 HEADER CLI/CLI.hpp)
airlight_find(embree HEADER embree4/rtcore.h embree3/rtcore.h LIBRARY embree4 embree3)
airlight_find(freetype HEADER ft2build.h FOLDERS freetype2 LIBRARY freetype)
airlight_find(json HEADER nlohmann/json.hpp)
airlight_find(meshoptimizer HEADER meshoptimizer.h LIBRARY meshoptimizer)
airlight_find(oiio HEADER OpenImageIO/imageio.h LIBRARY OpenImageIO)
airlight_find(oiio_util HEADER OpenImageIO/imageio.h LIBRARY OpenImageIO_Util)
airlight_find(spirv_optimiser HEADER spirv-tools/optimizer.hpp LIBRARY SPIRV-Tools-opt)
airlight_find(spirv_tools HEADER spirv-tools/libspirv.h LIBRARY SPIRV-Tools)
airlight_find(tiff HEADER tiffio.h LIBRARY tiff)
airlight_find(vulkan HEADER vulkan/vulkan.h) # its loader is opened when the program runs
airlight_find(xsimd HEADER xsimd/xsimd.hpp)
airlight_find(zstd HEADER zstd.h LIBRARY zstd)

if(AIRLIGHT_DRACO)
    airlight_find(draco HEADER draco/compression/decode.h LIBRARY draco)
endif()
if(AIRLIGHT_OPENVDB)
    airlight_find(openvdb HEADER openvdb/openvdb.h LIBRARY openvdb)
    airlight_find(imath HEADER Imath/half.h LIBRARY Imath Imath-3_1 Imath-3_2) # for processors with no half floats
endif()
if(AIRLIGHT_NANOVDB)
    airlight_find(nanovdb HEADER nanovdb/util/GridChecksum.h)
    airlight_find(blosc HEADER blosc.h LIBRARY blosc)
endif()

find_package(tomlplusplus QUIET) # which may bring a compiled library
if(NOT tomlplusplus_FOUND)
    airlight_find(toml HEADER toml++/toml.h)
    add_library(tomlplusplus::tomlplusplus ALIAS with::toml)
endif()

# A shared shaderc may lack glslang's symbols. The static one then serves, with the libraries that it calls.
airlight_find(shaderc HEADER shaderc/shaderc.h LIBRARY shaderc_shared shaderc)
include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_LIBRARIES with::shaderc)
check_cxx_source_compiles("#include <shaderc/shaderc.h>\nint main() { shaderc_compiler_initialize(); }" SHADERC_LINKS)
unset(CMAKE_REQUIRED_LIBRARIES)
if(NOT SHADERC_LINKS)
    find_library(shaderc_combined_LINK NAMES shaderc_combined shaderc REQUIRED)
    set(static_shaderc ${shaderc_combined_LINK})
    foreach(part glslang SPIRV MachineIndependent GenericCodeGen HLSL OGLCompiler OSDependent)
        find_library(${part}_LINK ${part})
        if(${part}_LINK)
            list(APPEND static_shaderc ${${part}_LINK})
        endif()
    endforeach()
    set_target_properties(with::shaderc PROPERTIES INTERFACE_LINK_LIBRARIES "${static_shaderc};with::spirv_optimiser;with::spirv_tools")
endif()

airlight_find(pcg OPTIONAL HEADER pcg_random.hpp)
airlight_find(erfa OPTIONAL HEADER erfa.h LIBRARY erfa)
airlight_find(cctz OPTIONAL HEADER cctz/time_zone.h LIBRARY cctz)
include(${CMAKE_CURRENT_LIST_DIR}/FetchMissing.cmake)
