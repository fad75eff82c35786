file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(airlight ${sources})
set_target_properties(airlight PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(airlight PRIVATE airlight_tracer airlight_realtime airlight_analysis airlight_fit airlight_diagnosis airlight_suite airlight_import CLI11::CLI11
                                       nlohmann_json::nlohmann_json)
target_compile_options(airlight PRIVATE -O0) # nothing here is slow, but optimising CLI11 and JSON is
