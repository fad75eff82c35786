#pragma once

#include <set>
#include <string>

#include "airlight/scene.hpp"

namespace airlight {

/// GLSL whose declarations mean to Vulkan what they mean to WebGL. Every line keeps its number.
///
/// A local scalar, vector or matrix with no initial value starts at zero each time that it is declared. A uniform of
/// such a type that has a value in `uniforms`, or one of its own, becomes a plain variable, and its name is added to
/// `given`. Any other uniform outside a block is put into one.
std::string with_webgl_declarations(const std::string& code, const UniformValues& uniforms,
                                    std::set<std::string>& given);

}  // namespace airlight
