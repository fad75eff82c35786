airlight_library(analysis PUBLIC airlight_image PRIVATE airlight_causes airlight_math airlight_scene TBB::tbb with::json)
target_compile_options(airlight_analysis PRIVATE "$<$<CXX_COMPILER_ID:GNU,Clang>:-ftree-vectorize;-fno-trapping-math>") # for the loops over rows
