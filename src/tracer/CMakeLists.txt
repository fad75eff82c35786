airlight_library(tracer PUBLIC airlight_scene airlight_image PRIVATE TBB::tbb)
