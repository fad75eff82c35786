# Builds a static library from a list of its files, where its own build cannot cross-compile or makes far more than is needed.
cmake_minimum_required(VERSION 3.25)
project(plain_library C CXX)

function(paths_below_root result)
    list(TRANSFORM ARGN PREPEND ${ROOT}/)
    file(GLOB paths ${ARGN})
    set(${result} ${paths} PARENT_SCOPE)
endfunction()

paths_below_root(sources ${SOURCES})
list(FILTER sources EXCLUDE REGEX "(_test|_benchmark|_tool|/t_erfa[a-z_]*|erfaversion)\\.cc?$")
paths_below_root(includes ${INCLUDES})
paths_below_root(headers ${HEADERS})

add_library(${NAME} STATIC ${sources})
target_include_directories(${NAME} PRIVATE ${includes} ${CMAKE_INSTALL_PREFIX}/include ${CMAKE_INSTALL_PREFIX}/include/glslang)
target_compile_definitions(${NAME} PRIVATE ${DEFINES})
install(TARGETS ${NAME})
install(CODE "file(COPY ${headers} DESTINATION ${CMAKE_INSTALL_PREFIX}/include)")
