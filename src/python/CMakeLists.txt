find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NB_SUPPRESS_WARNINGS core.cpp)
target_link_libraries(_core PRIVATE airlight_suite airlight_import)
target_compile_options(nanobind-static PRIVATE -w)

if(SKBUILD)
    install(TARGETS _core DESTINATION airlight COMPONENT wheel)
    install(TARGETS airlight DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT wheel)
else()
    # With build/python on PYTHONPATH, the package can be imported as it is in the checkout.
    set(package ${PROJECT_BINARY_DIR}/python/airlight)
    set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
    file(MAKE_DIRECTORY ${package})
    file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/airlight airlight/*.py*)
    foreach(module ${modules})
        file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/airlight/${module} ${package}/${module} SYMBOLIC)
    endforeach()
endif()
