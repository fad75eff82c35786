airlight_library(realtime PUBLIC airlight_scene airlight_geometry PRIVATE Vulkan::Vulkan)
airlight_shaders(airlight_realtime ${CMAKE_CURRENT_SOURCE_DIR}/shaders)
