# This is read before Embree's project() and again after it.
if(NOT TARGET TBB)
    set(CMAKE_PROJECT_INCLUDE ${CMAKE_CURRENT_LIST_FILE})
    add_library(TBB INTERFACE) # a static Embree exports a target of this name, which only its own search for TBB would make
else()
    set(CMAKE_CXX_COMPILER_FRONTEND_VARIANT GNU) # or it takes any compiler for Windows as Microsoft's
    find_package(Threads REQUIRED) # TBB's package links this, and does not look for it
endif()

# Its table of versions is in UTF-16, which MinGW cannot read, and a static library has no use for it.
function(trim_embree)
    get_target_property(sources embree SOURCES)
    list(FILTER sources EXCLUDE REGEX "\\.rc$")
    set_target_properties(embree PROPERTIES SOURCES "${sources}")
endfunction()
cmake_language(DEFER CALL trim_embree)
