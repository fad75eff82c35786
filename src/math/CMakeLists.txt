airlight_library(math)
target_include_directories(airlight_math SYSTEM PUBLIC ${PCG_INCLUDE_DIR} ${XSIMD_INCLUDE_DIR})
