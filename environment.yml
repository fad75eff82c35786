# What airlight needs to build and to run its tests, on any Linux. scripts/setup makes this environment where there is no apt.
# conda-forge lacks pcg-cpp, ERFA and CCTZ, so CMake fetches those from their makers.
name: airlight
channels: [conda-forge]
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake >=3.25,<4
  - ninja
  - ccache
  - git
  - python >=3.11
  - assimp
  - blosc
  - cli11
  - draco
  - embree
  - fmt
  - freetype
  - libboost-headers
  - libtiff
  - meshoptimizer
  - nlohmann_json
  - openexr
  - openimageio
  - openvdb
  - shaderc
  - spirv-tools
  - tbb-devel
  - tomlplusplus
  - tzdata
  - xsimd
  - zlib
  - zstd
  - matplotlib-base # for its copy of DejaVu Sans
  - libvulkan-headers
  - libvulkan-loader
  - mesa-lavapipe
  - vulkan-validation-layers
  - catch2
  - rapidcheck
