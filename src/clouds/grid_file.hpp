#pragma once

#include <filesystem>
#include <istream>
#include <string>

#include "clouds/voxels.hpp"

namespace airlight {

/// The box about a sparse grid's active voxels, along its index axes.
struct DenseGrid {
    /// Refuses a box that is empty or too large. Both corners are inside it.
    DenseGrid(const std::array<int, 3>& low, const std::array<int, 3>& high, const std::array<double, 3>& spacing);

    std::array<int, 3> origin;
    std::array<double, 3> voxel_size;
    Voxels voxels;
    /// Where the file's transform takes a step along each index axis.
    std::array<std::array<double, 3>, 3> steps{};
    float background = 0;  ///< Its density beyond the box
    std::vector<std::string> warnings;
};

/// From an OpenVDB or NanoVDB file, along the axes of the file's world. Its densities are finite, and none is negative.
DenseGrid read_grid(const std::filesystem::path& file, const std::string& name);

/// Each format's own part of that. They throw whatever their libraries do.
DenseGrid read_openvdb(std::istream& stream, const std::string& name);
DenseGrid read_nanovdb(std::istream& stream, const std::string& name);

/// Which of a file's grids of numbers is meant. If one alone holds single floats, it needs no name.
std::size_t choose_grid(const std::vector<std::string>& names, const std::vector<bool>& hold_floats,
                        const std::string& wanted);

}  // namespace airlight
