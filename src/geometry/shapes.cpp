#include "geometry/shapes.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include <tbb/parallel_for.h>

#include "geometry/heightmap.hpp"
#include "geometry/ridges.hpp"

namespace airlight {
namespace {

void add_quad(Part& part, const Vec3& corner, const Vec3& across, const Vec3& up) {
    const auto first = static_cast<std::uint32_t>(part.positions.size());
    for (const std::array<float, 2> uv : {std::array{0.0F, 0.0F}, {1, 0}, {1, 1}, {0, 1}}) {
        part.positions.push_back(to_point3(corner + double{uv[0]} * across + double{uv[1]} * up));
        part.uvs.push_back(uv);
    }
    part.triangles.insert(part.triangles.end(), {{first, first + 1, first + 2}, {first, first + 2, first + 3}});
}

Part make_box(const Vec3& size) {
    const Vec3 low{-size.x / 2, -size.y / 2, 0};
    const Vec3 x{size.x, 0, 0};
    const Vec3 y{0, size.y, 0};
    const Vec3 z{0, 0, size.z};
    Part part;
    add_quad(part, low + z, x, y);
    if (size.z == 0) return part;
    add_quad(part, low + y, x, -y);
    add_quad(part, low, x, z);
    add_quad(part, low + x, y, z);
    add_quad(part, low + x + y, -x, z);
    add_quad(part, low + y, -y, z);
    return part;
}

/// A grid of points, with heights in units of size.z. Its columns and rows are counted from the south-west corner.
Part make_land(const Vec3& size, int columns, int rows, double radius, const std::function<double(int, int)>& height) {
    Part part;
    const std::size_t count = static_cast<std::size_t>(columns) * rows;
    part.positions.reserve(count + 1);  // Embree reads a little past the end
    part.positions.resize(count);
    part.normals.resize(count);
    part.uvs.resize(count);
    part.triangles.resize(std::size_t{2} * (columns - 1) * (rows - 1));
    const auto index = [&](int i, int j) {
        return static_cast<std::uint32_t>((rows - 1 - std::clamp(j, 0, rows - 1)) * columns +
                                          std::clamp(i, 0, columns - 1));
    };
    tbb::parallel_for(0, rows, [&](int j) {
        for (int i = 0; i < columns; ++i) {
            const double u = static_cast<double>(i) / (columns - 1);
            const double v = static_cast<double>(j) / (rows - 1);
            const double x = (u - 0.5) * size.x;
            const double y = (v - 0.5) * size.y;
            const double drop = (x * x + y * y) / (radius + std::sqrt(std::max(radius * radius - x * x - y * y, 0.0)));
            part.positions[index(i, j)] = to_point3({x, y, size.z * height(i, j) - drop});
            part.uvs[index(i, j)] = {static_cast<float>(u), static_cast<float>(v)};
        }
    });
    const auto point = [&](int i, int j) { return to_vec3(part.positions[index(i, j)]); };
    tbb::parallel_for(0, rows, [&](int j) {
        for (int i = 0; i < columns; ++i) {
            part.normals[index(i, j)] =
                to_point3(normalize(cross(point(i + 1, j) - point(i - 1, j), point(i, j + 1) - point(i, j - 1))));
            if (i + 1 == columns || j + 1 == rows) continue;
            const std::size_t cell = static_cast<std::size_t>(j) * (columns - 1) + i;
            part.triangles[2 * cell] = {index(i, j), index(i + 1, j), index(i + 1, j + 1)};
            part.triangles[2 * cell + 1] = {index(i, j), index(i + 1, j + 1), index(i, j + 1)};
        }
    });
    return part;
}

/// It sinks just into the ground at its edges, so that it has no underside to show.
Part make_terrain(const Mesh& mesh, double radius) {
    const Vec3 size = to_vec3(mesh.size_m);
    const int cells = mesh.resolution;
    const double finest = 2 * std::max(size.x, size.y) / cells / mesh.feature_m;
    return make_land(size, cells + 1, cells + 1, radius, [&](int i, int j) {
        const double u = 2.0 * i / cells - 1;
        const double v = 2.0 * j / cells - 1;
        const double fade = square((1 - square(u * u)) * (1 - square(v * v)));
        return 1.01 * fade *
                   ridge_height(u * size.x / 2 / mesh.feature_m, v * size.y / 2 / mesh.feature_m, finest, mesh.seed) -
               0.01;
    });
}

Part make_heightmap(const Mesh& mesh, double radius, std::vector<std::string>& warnings) {
    const Heightmap map = read_heightmap(mesh, warnings);
    Part part = make_land(to_vec3(mesh.size_m), map.columns, map.rows, radius,
                          [&](int i, int j) { return map.at(i, map.rows - 1 - j); });
    part.grid_columns = map.columns;
    return part;
}

}  // namespace

Part make_shape(const Mesh& mesh, double planet_radius, std::vector<std::string>& warnings) {
    if (mesh.type == Mesh::Type::terrain) return make_terrain(mesh, planet_radius);
    if (mesh.type == Mesh::Type::heightmap) return make_heightmap(mesh, planet_radius, warnings);
    return make_box({mesh.size_m[0], mesh.size_m[1], mesh.type == Mesh::Type::box ? mesh.size_m[2] : 0});
}

}  // namespace airlight
