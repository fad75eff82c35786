airlight_library(geometry PUBLIC airlight_scene airlight_image PRIVATE PkgConfig::assimp)
