airlight_library(diagnosis PUBLIC airlight_tracer airlight_analysis airlight_causes PRIVATE TBB::tbb with::json)
airlight_vectorise(airlight_diagnosis)
