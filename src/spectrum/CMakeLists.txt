airlight_library(spectrum PUBLIC airlight_math)
