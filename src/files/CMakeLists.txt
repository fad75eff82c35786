airlight_library(files)
