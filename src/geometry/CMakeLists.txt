airlight_library(geometry PUBLIC airlight_scene airlight_image PRIVATE PkgConfig::assimp TBB::tbb nlohmann_json::nlohmann_json
                                 ${DRACO_LIBRARY} ${MESHOPTIMIZER_LIBRARY})
