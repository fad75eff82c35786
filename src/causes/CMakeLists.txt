airlight_library(causes PUBLIC airlight_scene airlight_image airlight_math PRIVATE TBB::tbb)
airlight_vectorise(airlight_causes)
