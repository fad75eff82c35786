airlight_library(math PUBLIC with::pcg with::xsimd)
