#pragma once

#include <set>
#include <string>

#include "airlight/scene.hpp"

namespace airlight {

/// A file of GLSL or HLSL, changed so that it means here what it means in WebGL or Direct3D. Every line keeps its
/// number.
///
/// A local scalar, vector or matrix with no initial value starts at zero each time that it is declared. A macro that is
/// in `defines` loses its own definition. In GLSL, a uniform of such a type that has a value in `uniforms`, or one of
/// its own, becomes a plain variable, and its name is added to `given`. Any other uniform outside a block is put into
/// one. In HLSL, a remainder is multiplied by the variable `airlight_one`, since glslang folds those of constants
/// wrongly.
std::string as_at_home(const std::string& code, bool hlsl, const UserShader& shader, std::set<std::string>& given);

/// Throws an Error unless a uniform of whole numbers can hold these.
void check_whole(const std::string& name, const std::vector<double>& values, bool is_unsigned);

}  // namespace airlight
