airlight_library(suite PUBLIC airlight_tracer airlight_realtime airlight_analysis airlight_diagnosis PRIVATE with::json)
target_compile_options(airlight_suite PRIVATE ${OPTIMISE_1}) # the work is in the renderers
foreach(ending html css js)
    airlight_embed(${CMAKE_CURRENT_SOURCE_DIR}/page/report.${ending} report_${ending}.inc)
endforeach()
