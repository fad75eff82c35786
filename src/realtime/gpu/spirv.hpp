#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <vector>

namespace airlight::gpu {

using Spirv = std::span<const std::uint32_t>;

/// The values of a shader's specialisation constants, by their numbers from 0.
using Specialisation = std::vector<std::int32_t>;

/// A shader with those constants fixed, and without the code and the resources that they rule out. A driver would do
/// this too, but its limits on resources count all that it is given.
std::vector<std::uint32_t> specialised(Spirv code, const Specialisation& values);

/// The binding numbers that a shader declares.
std::set<std::uint32_t> slots_of(Spirv code);

}  // namespace airlight::gpu
