#pragma once

#include <functional>
#include <string>
#include <vector>

namespace airlight {

/// What `compute` gives, which `name` must decide wholly. It is kept in memory and, if it took long, in the user's
/// cache folder, or that named by AIRLIGHT_CACHE. A folder that cannot be used, or a damaged file, only costs time.
std::vector<double> cached_result(const std::string& name, const std::function<std::vector<double>()>& compute);

}  // namespace airlight
