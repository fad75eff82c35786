airlight_library(tracer PUBLIC airlight_scene airlight_geometry airlight_clouds PRIVATE with::embree TBB::tbb)
target_compile_options(airlight_tracer PRIVATE $<$<AND:$<CONFIG:Release>,$<NOT:$<BOOL:${AIRLIGHT_SANITIZE}>>>:${OPTIMISE_3}>)
# GCC stops inlining once a batch of files has grown by 40%, and then leaves even the smallest packet functions as calls.
target_compile_options(airlight_tracer PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=200>)
airlight_vectorise(airlight_tracer)
