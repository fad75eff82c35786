airlight_library(tracer PUBLIC airlight_scene airlight_geometry airlight_clouds PRIVATE embree TBB::tbb)
target_compile_options(airlight_tracer PRIVATE $<$<AND:$<CONFIG:Release>,$<NOT:$<BOOL:${AIRLIGHT_SANITIZE}>>>:-O3>)
