airlight_library(clouds PUBLIC airlight_scene PRIVATE airlight_files TBB::tbb ${OPENVDB_LIBRARY} ${IMATH_LIBRARY}
                                ${BLOSC_LIBRARY} ZLIB::ZLIB)
target_compile_definitions(airlight_clouds PRIVATE NANOVDB_USE_BLOSC NANOVDB_USE_ZIP)
# OpenVDB's templates are slow to compile, so they stay apart from all that changes with the scene's keys.
set_source_files_properties(openvdb_grid.cpp nanovdb_grid.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)
