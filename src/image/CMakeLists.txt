airlight_library(image PUBLIC airlight_files airlight_math
                 PRIVATE with::oiio with::oiio_util with::openexr with::imath with::tiff with::freetype with::zstd ZLIB::ZLIB TBB::tbb)

file(READ ${AIRLIGHT_FONT} digits HEX)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
file(CONFIGURE OUTPUT font.inc CONTENT "@bytes@" @ONLY)
set_source_files_properties(text.cpp reading/luminance_chroma.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
