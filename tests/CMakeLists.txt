find_package(Catch2 REQUIRED)
find_library(RAPIDCHECK rapidcheck REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/tests/(devices|fuzz|viewer)/")
add_executable(airlight_tests ${sources})
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS ${OPTIMISE_0})
set_target_properties(airlight_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} UNITY_BUILD_BATCH_SIZE 10)
airlight_shaders(airlight_tests ${CMAKE_CURRENT_SOURCE_DIR}/realtime/shaders)
target_include_directories(airlight_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
# The work is in the libraries, and this halves the time to build.
target_compile_options(airlight_tests PRIVATE $<IF:$<BOOL:${AIRLIGHT_SANITIZE}>,${OPTIMISE_0},${OPTIMISE_1}>)
target_compile_definitions(airlight_tests PRIVATE AIRLIGHT_PROGRAM="$<TARGET_FILE:airlight>"
                                                  AIRLIGHT_SOURCE="${PROJECT_SOURCE_DIR}")
target_link_libraries(airlight_tests PRIVATE airlight_tracer airlight_realtime airlight_analysis airlight_fit airlight_suite
                                             airlight_import airlight_diagnosis Catch2::Catch2
                                             with::json with::vulkan ${RAPIDCHECK})
add_dependencies(airlight_tests airlight)

# Every test carries its folder's name as a tag. Those that take seconds are also tagged [slow].
file(GLOB folders RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */)
list(REMOVE_ITEM folders support devices formats fuzz viewer package python readers invariance CMakeLists.txt)
foreach(folder ${folders})
    add_test(NAME ${folder} COMMAND airlight_tests "[${folder}]" --min-duration 4)
endforeach()
# Never built, but so known to clang-tidy. scripts/fuzz builds these for real.
file(GLOB fuzz_sources CONFIGURE_DEPENDS fuzz/*.cpp)
add_library(airlight_fuzz_sources OBJECT EXCLUDE_FROM_ALL ${fuzz_sources})
set_target_properties(airlight_fuzz_sources PROPERTIES UNITY_BUILD OFF)
target_include_directories(airlight_fuzz_sources PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(airlight_fuzz_sources PRIVATE AIRLIGHT_SOURCE="")
target_link_libraries(airlight_fuzz_sources PRIVATE airlight_scene)

# ThreadSanitizer cannot go with the others, or see into TBB and the GPU's driver. So the hand-over is tested alone.
if(NOT AIRLIGHT_SANITIZE)
    add_executable(airlight_handover_test viewer/handover_test.cpp)
    target_link_libraries(airlight_handover_test PRIVATE airlight_headers)
    target_compile_options(airlight_handover_test PRIVATE -fsanitize=thread -g -O1)
    target_link_options(airlight_handover_test PRIVATE -fsanitize=thread)
    add_test(NAME handover COMMAND airlight_handover_test)
endif()
add_test(NAME package COMMAND ${CMAKE_COMMAND} -DBUILD=${PROJECT_BINARY_DIR} -DSOURCE=${PROJECT_SOURCE_DIR}
                              -P ${CMAKE_CURRENT_SOURCE_DIR}/package/install.cmake)
if(AIRLIGHT_PYTHON)
    add_library(airlight_least_device MODULE devices/least_device.cpp)
    target_link_libraries(airlight_least_device PRIVATE with::vulkan)
    add_test(NAME devices COMMAND ${Python_EXECUTABLE} -m pytest -q tests/devices WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    add_test(NAME python COMMAND ${Python_EXECUTABLE} -m pytest -q tests/python WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    add_test(NAME readers COMMAND ${Python_EXECUTABLE} -m pytest -q tests/readers WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    add_test(NAME invariance COMMAND ${Python_EXECUTABLE} -m pytest -q -rs tests/invariance WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    add_test(NAME outside COMMAND ${Python_EXECUTABLE} ${PROJECT_SOURCE_DIR}/scripts/check_outside.py --quick)
    set_tests_properties(outside PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python SKIP_REGULAR_EXPRESSION "skipped")
    set_tests_properties(python devices PROPERTIES COST 200)
endif()
set_tests_properties(tracer edge_cases PROPERTIES COST 300) # the longest start first
set_tests_properties(realtime suite physics PROPERTIES COST 100)
