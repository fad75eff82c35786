#pragma once

#include <string>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/system.hpp"

namespace airlight {

/// Throws an Error unless this process may have so many bytes. `what` is the subject of the message.
inline void check_memory(double bytes, const std::string& what) {
    const auto usable = static_cast<double>(usable_memory());
    if (bytes <= usable) return;
    throw Error(fmt::format("{} would take {:.3g} GB of memory, and there are {:.3g} GB here", what, bytes / 1e9,
                            usable / 1e9));
}

}  // namespace airlight
