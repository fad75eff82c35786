#pragma once

#include <functional>
#include <string>
#include <vector>

#include "airlight/scene.hpp"

namespace airlight {

struct ShaderFit {
    UserShader shader;
    std::vector<std::pair<std::string, double>> values;
    double error = 0;
};

/// The macros and uniforms of a shader that are to be varied. A name is a uniform's if `uniforms` has it.
class ShaderSettings {
public:
    /// Each is NAME=LOW:HIGH or NAME=LIST.
    explicit ShaderSettings(const std::vector<std::string>& varied);

    /// For every combination of the listed values, the values within the ranges that give the least error.
    std::vector<ShaderFit> fit(const UserShader& shader,
                               const std::function<double(const UserShader&)>& error_of) const;

private:
    struct Range {
        std::string name;
        double low = 0;
        double high = 0;
    };

    std::vector<std::vector<std::pair<std::string, double>>> rows_{{}};
    std::vector<Range> ranges_;
};

}  // namespace airlight
