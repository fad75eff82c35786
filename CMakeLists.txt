cmake_minimum_required(VERSION 3.25)
project(airlight VERSION 0.1.0 DESCRIPTION "Ground truth for real-time skies" LANGUAGES C CXX)

option(AIRLIGHT_NATIVE "Use this machine's vector instructions. OFF gives a portable program" ON)
option(AIRLIGHT_TESTS "Build the tests" ON)
option(AIRLIGHT_WERROR "Treat warnings as errors" OFF)
option(AIRLIGHT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

foreach(folder math files spectrum scene image geometry tracer realtime analysis fit suite cli)
    add_subdirectory(src/${folder})
endforeach()

if(AIRLIGHT_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
