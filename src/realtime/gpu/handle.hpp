#pragma once

#include <functional>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "realtime/gpu/loader.hpp"

/// A thin layer over Vulkan. It knows nothing of skies.
namespace airlight::gpu {

/// `doing` completes the sentence "Vulkan could not ...".
void check(VkResult result, std::string_view doing);

/// Owns one Vulkan object.
template <class Raw>
class Handle {
public:
    Handle() = default;
    Handle(Raw raw, std::function<void(Raw)> destroy) : raw_(raw), destroy_(std::move(destroy)) {}
    Handle(Handle&& other) noexcept { *this = std::move(other); }
    Handle& operator=(Handle&& other) noexcept {
        std::swap(raw_, other.raw_);
        destroy_.swap(other.destroy_);
        return *this;
    }
    ~Handle() {
        if (raw_ != VK_NULL_HANDLE) destroy_(raw_);
    }

    operator Raw() const { return raw_; }  // implicit, so that it can be passed to Vulkan as it is
    const Raw* address() const { return &raw_; }

private:
    Raw raw_ = VK_NULL_HANDLE;
    std::function<void(Raw)> destroy_;
};

/// Calls one of the vkCreate functions that have the usual four arguments.
template <class Info, class Raw>
Handle<Raw> create(VkDevice device, VkResult (*make)(VkDevice, const Info*, const VkAllocationCallbacks*, Raw*),
                   void (*destroy)(VkDevice, Raw, const VkAllocationCallbacks*), const Info& info,
                   std::string_view what) {
    Raw raw = VK_NULL_HANDLE;
    check(make(device, &info, nullptr, &raw), fmt::format("make {}", what));
    return {raw, [device, destroy](Raw made) { destroy(device, made, nullptr); }};
}

}  // namespace airlight::gpu
