airlight_library(files PRIVATE TBB::tbb ${CMAKE_DL_LIBS})
set_source_files_properties(system_windows.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # windows.h defines common words as macros
if(MINGW)
    target_link_options(airlight_files INTERFACE -Wl,--wrap=mbrtowc)
endif()
