cmake_minimum_required(VERSION 3.25)
project(zenith LANGUAGES CXX)

find_package(airlight 0.1 REQUIRED)
add_executable(zenith zenith.cpp)
target_link_libraries(zenith PRIVATE airlight::airlight)
