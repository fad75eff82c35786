file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(airlight ${sources})
set_target_properties(airlight PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(airlight PRIVATE airlight_whole with::cli11 with::json tomlplusplus::tomlplusplus)
target_compile_options(airlight PRIVATE $<$<COMPILE_LANGUAGE:CXX>:${OPTIMISE_0}>) # nothing here is slow, but optimising CLI11 and JSON is

if(MSVC)
    target_sources(airlight PRIVATE windows.manifest)
    target_link_options(airlight PRIVATE /STACK:8388608)
elseif(WIN32)
    enable_language(RC)
    target_sources(airlight PRIVATE windows.rc)
    target_link_options(airlight PRIVATE -Wl,--stack,8388608)
endif()
