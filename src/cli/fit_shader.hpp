#pragma once

#include "cli/options.hpp"

namespace airlight::cli {

/// `fit --model shader`: the values of a shader's macros and uniforms that give the least error over some views.
/// Each of `varied` is NAME=LOW:HIGH, which is tuned, or NAME=LIST, each of whose values gets a row of the result.
Status fit_shader(const std::vector<Scene>& views, const std::vector<std::string>& varied,
                  const std::vector<std::string>& ignored_regions, const RendererOptions& renderer, bool as_json);

}  // namespace airlight::cli
