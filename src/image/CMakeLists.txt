airlight_library(image PUBLIC airlight_files PRIVATE airlight_math PkgConfig::OpenImageIO TBB::tbb TIFF::TIFF ZLIB::ZLIB ${ZSTD_LIBRARY})
