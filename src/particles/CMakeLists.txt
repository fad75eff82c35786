airlight_library(particles PUBLIC airlight_spectrum PRIVATE airlight_files TBB::tbb)
target_compile_options(airlight_particles PRIVATE $<$<AND:$<CONFIG:Release>,$<NOT:$<BOOL:${AIRLIGHT_SANITIZE}>>>:${OPTIMISE_3}>)
