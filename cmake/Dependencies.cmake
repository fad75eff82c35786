# scripts/setup installs all of these on Debian 12.
find_package(CLI11 REQUIRED)
find_package(embree REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(Vulkan REQUIRED COMPONENTS glslc)
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED) # its CMake package asks for xtl, which is not needed
find_package(TIFF REQUIRED)
find_package(ZLIB REQUIRED)
find_library(BLOSC_LIBRARY blosc REQUIRED)
find_library(CCTZ_LIBRARY cctz REQUIRED)
find_library(DRACO_LIBRARY draco REQUIRED)
find_library(MESHOPTIMIZER_LIBRARY meshoptimizer REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)
find_library(IMATH_LIBRARY Imath REQUIRED) # OpenVDB's headers call it where the processor has no half floats
find_library(OPENVDB_LIBRARY openvdb REQUIRED)
find_path(NANOVDB_INCLUDE_DIR nanovdb/NanoVDB.h REQUIRED)
find_path(PCG_INCLUDE_DIR pcg_random.hpp REQUIRED)

# OpenImageIO's own CMake package fails on Debian unless its image viewer, and so Qt, is installed.
find_package(PkgConfig REQUIRED)
pkg_check_modules(assimp REQUIRED IMPORTED_TARGET assimp)
pkg_check_modules(erfa REQUIRED IMPORTED_TARGET erfa)
pkg_check_modules(OpenImageIO REQUIRED IMPORTED_TARGET OpenImageIO)

pkg_check_modules(spirv_tools REQUIRED IMPORTED_TARGET SPIRV-Tools)

# Debian 12's shared shaderc lacks glslang's symbols. The static one serves there, with the libraries that it calls.
include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_LIBRARIES shaderc)
check_cxx_source_compiles("#include <shaderc/shaderc.h>\nint main() { shaderc_compiler_initialize(); }" SHADERC_LINKS)
unset(CMAKE_REQUIRED_LIBRARIES)
if(SHADERC_LINKS)
    pkg_check_modules(shaderc REQUIRED IMPORTED_TARGET shaderc)
else()
    pkg_check_modules(shaderc REQUIRED IMPORTED_TARGET shaderc_combined spirv)
endif()
