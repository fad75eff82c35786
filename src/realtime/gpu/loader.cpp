#include "realtime/gpu/loader.hpp"

#include "files/system.hpp"

namespace airlight::gpu {
namespace {

template <class Function>
bool load_function(Function& function, const char* name) {
    function = reinterpret_cast<Function>(vulkan_loader_function(name));
    return function != nullptr;
}

}  // namespace

bool load_vulkan() {
#define AIRLIGHT_LOAD(name) load_function(name, #name)&&
    static const bool loaded = AIRLIGHT_VULKAN_FUNCTIONS(AIRLIGHT_LOAD) true;
#undef AIRLIGHT_LOAD
    return loaded;
}

}  // namespace airlight::gpu
