#include <openvdb/io/Stream.h>
#include <openvdb/openvdb.h>

#include "airlight/error.hpp"
#include "clouds/grid_file.hpp"

namespace airlight {

DenseGrid read_openvdb(std::istream& stream, const std::string& name) {
    openvdb::initialize();
    stream.exceptions(std::ios::failbit);  // the library reads on past the end of a file that was cut short
    const openvdb::GridPtrVecPtr all = openvdb::io::Stream(stream, false).getGrids();
    std::vector<openvdb::FloatGrid::Ptr> grids;
    std::vector<std::string> names;
    for (const openvdb::GridBase::Ptr& any : *all) {
        if (!any->isType<openvdb::FloatGrid>()) continue;
        grids.push_back(openvdb::gridPtrCast<openvdb::FloatGrid>(any));
        names.push_back(any->getName());
    }
    const openvdb::FloatGrid& grid = *grids[choose_grid(names, name)];
    if (!grid.transform().isLinear()) throw Error("its grid is a frustum. Resample it to a box");

    const openvdb::CoordBBox box = grid.evalActiveVoxelBoundingBox();
    const openvdb::Coord& low = box.min();
    const openvdb::Vec3d size = grid.voxelSize();
    DenseGrid dense({low.x(), low.y(), low.z()}, {box.max().x(), box.max().y(), box.max().z()},
                    {size.x(), size.y(), size.z()});
    const openvdb::FloatGrid::ConstAccessor accessor = grid.getConstAccessor();
    dense.voxels.for_each(
        [&](int x, int y, int z) { dense.voxels.at(x, y, z) = accessor.getValue(low.offsetBy(x, y, z)); });
    return dense;
}

}  // namespace airlight
