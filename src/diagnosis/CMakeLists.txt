airlight_library(diagnosis PUBLIC airlight_tracer airlight_analysis PRIVATE TBB::tbb nlohmann_json::nlohmann_json)
