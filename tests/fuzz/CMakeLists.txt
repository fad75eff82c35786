foreach(name table scene unreal binary)
    add_executable(fuzz_${name} ${name}.cpp)
    target_include_directories(fuzz_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    target_link_libraries(fuzz_${name} PRIVATE airlight_import airlight_files)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
# Only these two files of their libraries, which are slow to build with sanitizers.
target_sources(fuzz_binary PRIVATE ${PROJECT_SOURCE_DIR}/src/tracer/checkpoint.cpp ${PROJECT_SOURCE_DIR}/src/geometry/truncation.cpp)
