airlight_library(analysis PUBLIC airlight_image PRIVATE airlight_math airlight_scene TBB::tbb nlohmann_json::nlohmann_json)
target_compile_options(airlight_analysis PRIVATE -ftree-vectorize -fno-trapping-math) # for the loops over rows
