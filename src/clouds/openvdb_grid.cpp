#include <iostream>
#include <mutex>
#include <sstream>

#include <openvdb/io/Stream.h>
#include <openvdb/openvdb.h>

#include "airlight/error.hpp"
#include "clouds/grid_file.hpp"

namespace airlight {
namespace {

template <class Grid>
DenseGrid densify_as(const openvdb::GridBase& any) {
    const auto& grid = static_cast<const Grid&>(any);
    if (!grid.transform().isLinear()) throw Error("its grid is a frustum. Resample it to a box");
    if (grid.getGridClass() == openvdb::GRID_LEVEL_SET)
        throw Error("its grid is a level set, whose inside is negative. Convert it to a fog volume");
    const openvdb::CoordBBox box = grid.evalActiveVoxelBoundingBox();
    const openvdb::Coord& low = box.min();
    const openvdb::Vec3d size = grid.voxelSize();
    DenseGrid dense({low.x(), low.y(), low.z()}, {box.max().x(), box.max().y(), box.max().z()},
                    {size.x(), size.y(), size.z()});
    const auto axis = [&](const openvdb::Vec3d& step) {
        const openvdb::Vec3d moved = grid.indexToWorld(step) - grid.indexToWorld(openvdb::Vec3d(0));
        return std::array{moved.x(), moved.y(), moved.z()};
    };
    dense.steps = {axis({1, 0, 0}), axis({0, 1, 0}), axis({0, 0, 1})};
    dense.background = static_cast<float>(grid.background());
    const auto accessor = grid.getConstAccessor();
    dense.voxels.for_each([&](int x, int y, int z) {
        dense.voxels.at(x, y, z) = static_cast<float>(accessor.getValue(low.offsetBy(x, y, z)));
    });
    return dense;
}

using DensifyGrid = DenseGrid (*)(const openvdb::GridBase&);

template <class... Grids>
DensifyGrid densify_for(const openvdb::GridBase& grid) {
    DensifyGrid found = nullptr;
    ((found = grid.isType<Grids>() ? densify_as<Grids> : found), ...);
    return found;
}

/// The library logs to std::cout, as of any file from a later release, which it then reads. Only a program that links
/// its logger can tell it not to.
class MutedLog {
public:
    MutedLog() = default;
    MutedLog(const MutedLog&) = delete;
    MutedLog& operator=(const MutedLog&) = delete;
    ~MutedLog() { std::cout.rdbuf(output_); }

private:
    inline static std::mutex mutex;
    std::scoped_lock<std::mutex> lock_{mutex};
    std::stringbuf log_;
    std::streambuf* output_ = std::cout.rdbuf(&log_);
};

}  // namespace

DenseGrid read_openvdb(std::istream& stream, const std::string& name) {
    const MutedLog muted;
    openvdb::initialize();
    stream.exceptions(std::ios::failbit);  // the library reads on past the end of a file that was cut short
    const openvdb::GridPtrVecPtr all = openvdb::io::Stream(stream, false).getGrids();
    std::vector<std::pair<const openvdb::GridBase*, DensifyGrid>> grids;
    std::vector<std::string> names;
    std::vector<bool> hold_floats;
    for (const openvdb::GridBase::Ptr& any : *all) {
        const DensifyGrid densify = densify_for<openvdb::FloatGrid, openvdb::DoubleGrid, openvdb::Int32Grid,
                                                openvdb::Int64Grid, openvdb::BoolGrid>(*any);
        if (densify == nullptr) continue;
        grids.emplace_back(any.get(), densify);
        names.push_back(any->getName());
        hold_floats.push_back(any->isType<openvdb::FloatGrid>());
    }
    const auto [grid, densify] = grids[choose_grid(names, hold_floats, name)];
    return densify(*grid);
}

}  // namespace airlight
