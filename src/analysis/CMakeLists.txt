airlight_library(analysis PUBLIC airlight_image PRIVATE airlight_math airlight_scene TBB::tbb nlohmann_json::nlohmann_json)
