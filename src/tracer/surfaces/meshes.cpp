#include "tracer/surfaces/meshes.hpp"

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "geometry/embree.hpp"

namespace airlight {
namespace {

using EmbreeScene = std::unique_ptr<RTCSceneTy, void (*)(RTCSceneTy*)>;

/// A few roundings of a float, as a share of the coordinates that they act on.
constexpr double float_slack = 0x1p-21;

EmbreeScene new_scene(RTCDevice device) {
    EmbreeScene scene(rtcNewScene(device), rtcReleaseScene);
    rtcSetSceneFlags(scene.get(), RTC_SCENE_FLAG_ROBUST);
    return scene;
}

void attach(RTCScene scene, RTCGeometry geometry) {
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
}

/// A heightmap goes to Embree as grids, which take a fifth of the memory of its triangles. They are kept small, so that
/// a float tells the place within a cell finely.
constexpr std::uint32_t grid_cells = 32;

std::uint32_t grid_rows(const Part& part) {
    return static_cast<std::uint32_t>(part.positions.size() / part.grid_columns);
}
std::uint32_t grids_along(std::uint32_t vertices) { return (vertices - 2) / grid_cells + 1; }

RTCGrid grid_of(const Part& part, std::uint32_t number) {
    const std::uint32_t left = number % grids_along(part.grid_columns) * grid_cells;
    const std::uint32_t top = number / grids_along(part.grid_columns) * grid_cells;
    return {top * part.grid_columns + left, part.grid_columns,
            static_cast<std::uint16_t>(std::min(part.grid_columns - left, grid_cells + 1)),
            static_cast<std::uint16_t>(std::min(grid_rows(part) - top, grid_cells + 1))};
}

/// From a place on a grid to one on the part's own triangle.
MeshPoint point_on_grid(const Part& part, const RTCHit& hit) {
    const RTCGrid grid = grid_of(part, hit.primID);
    const float x = hit.u * static_cast<float>(grid.width - 1);
    const float y = hit.v * static_cast<float>(grid.height - 1);
    const int column = std::clamp(static_cast<int>(x), 0, grid.width - 2);
    const int row = std::clamp(static_cast<int>(y), 0, grid.height - 2);
    const float east = std::clamp(x - static_cast<float>(column), 0.0F, 1.0F);
    const float north = std::clamp(static_cast<float>(row + 1) - y, 0.0F, 1.0F);
    const std::uint32_t from_south = grid_rows(part) - 2 - (grid.startVertexID / part.grid_columns + row);
    const std::uint32_t cell = from_south * (part.grid_columns - 1) + grid.startVertexID % part.grid_columns + column;
    if (east >= north) return {hit.instID[0], 2 * cell, east - north, north};
    return {hit.instID[0], 2 * cell + 1, east, north - east};
}

EmbreeScene scene_of(RTCDevice device, Part& part) {
    const std::size_t count = part.positions.size();
    part.positions.reserve(count + 1);  // Embree reads the last one as four floats
    RTCGeometry geometry =
        rtcNewGeometry(device, part.grid_columns > 0 ? RTC_GEOMETRY_TYPE_GRID : RTC_GEOMETRY_TYPE_TRIANGLE);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, part.positions.data(), 0,
                               sizeof(Point3), count);
    if (part.grid_columns > 0) {
        const std::uint32_t grid_count = grids_along(part.grid_columns) * grids_along(grid_rows(part));
        auto* grids = static_cast<RTCGrid*>(
            rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_GRID, 0, RTC_FORMAT_GRID, sizeof(RTCGrid), grid_count));
        for (std::uint32_t i = 0; i < grid_count && grids != nullptr; ++i) grids[i] = grid_of(part, i);
    } else {
        rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, part.triangles.data(), 0,
                                   sizeof(part.triangles[0]), part.triangles.size());
    }
    EmbreeScene scene = new_scene(device);
    attach(scene.get(), geometry);
    rtcCommitScene(scene.get());
    return scene;
}

RTCRay embree_ray(const Vec3& origin, const Vec3& direction, double from, double to) {
    const Point3 o = to_point3(origin);
    const Point3 d = to_point3(direction);
    return {o[0], o[1], o[2], static_cast<float>(std::max(from, 0.0)), d[0], d[1], d[2], 0, static_cast<float>(to),
            ~0U};
}

}  // namespace

Meshes::Meshes(Model model, const Vec3& camera)
    : model_(std::move(model)),
      anchor_(model_.bounds.nearest(camera)),
      bounds_(model_.bounds.grown(1e-4 * model_.bounds.radius() + 1e-12 * length(anchor_))),
      device_(rtcNewDevice(nullptr), rtcReleaseDevice),
      scene_(nullptr, rtcReleaseScene) {
    if (!device_) throw Error("Embree cannot run on this processor");
    scene_ = new_scene(device_.get());
    std::vector<EmbreeScene> parts;
    for (Part& part : model_.parts) parts.push_back(scene_of(device_.get(), part));
    for (const Instance& instance : model_.instances) {
        const Transform& t = instance.to_world;
        const std::array columns = {to_point3(t.x), to_point3(t.y), to_point3(t.z), to_point3(t.origin - anchor_)};
        RTCGeometry geometry = rtcNewGeometry(device_.get(), RTC_GEOMETRY_TYPE_INSTANCE);
        rtcSetGeometryInstancedScene(geometry, parts[instance.part].get());
        rtcSetGeometryTransform(geometry, 0, RTC_FORMAT_FLOAT3X4_COLUMN_MAJOR, columns.data());
        attach(scene_.get(), geometry);
    }
    rtcCommitScene(scene_.get());
    if (const RTCError error = rtcGetDeviceError(device_.get()); error != RTC_ERROR_NONE) {
        throw Error(error == RTC_ERROR_OUT_OF_MEMORY
                        ? "out of memory for the meshes"
                        : fmt::format("Embree failed with error {}", static_cast<int>(error)));
    }
}

std::optional<MeshHit> Meshes::intersect(const Ray& ray, Interval interval) const {
    const Interval span = bounds_.clip(ray, {0, interval.end});
    if (span.empty() || interval.begin >= span.end) return std::nullopt;
    const Vec3 origin = ray.at(span.begin) - anchor_;
    RTCRayHit query{embree_ray(origin, ray.direction, interval.begin - span.begin, span.end - span.begin)};
    query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    find_nearest(scene_.get(), query);
    if (query.hit.geomID == RTC_INVALID_GEOMETRY_ID) return std::nullopt;

    const double rough = span.begin + query.ray.tfar;
    const double step = float_slack * (query.ray.tfar + length(origin)) + 1e-15 * rough + 1e-30;
    const Part& part = model_.parts[model_.instances[query.hit.instID[0]].part];
    if (part.grid_columns > 0) return MeshHit{point_on_grid(part, query.hit), rough, rough + step};
    return MeshHit{{query.hit.instID[0], query.hit.primID, query.hit.u, query.hit.v}, rough, rough + step};
}

bool Meshes::occlude(const Ray& ray, double distance) const {
    const Interval span = bounds_.clip(ray, {0, distance});
    if (span.empty()) return false;
    RTCRay query = embree_ray(ray.at(span.begin) - anchor_, ray.direction, 0, span.end - span.begin);
    find_any(scene_.get(), query);
    return query.tfar < 0;
}

Facet Meshes::facet(const MeshPoint& point) const {
    const Instance& instance = model_.instances[point.instance];
    const Part& part = model_.parts[instance.part];
    const auto corner = [&](int i) {
        return instance.to_world.vector(to_vec3(part.positions[part.triangles[point.triangle][i]]));
    };
    const Vec3 a = corner(0);
    const Vec3 ab = corner(1) - a;
    const Vec3 ac = corner(2) - a;
    const Vec3 across = cross(ab, ac);
    const double area = length(across) / 2;
    const double reach = length(instance.to_world.origin - anchor_) + length(a) + length(ab) + length(ac);
    const Vec3 position = instance.to_world.origin + (a + point.u * ab + point.v * ac);
    return {position, area > 0 ? normalize(across) : Vec3{0, 0, 1}, area,
            float_slack * reach + 1e-15 * length(position)};
}

}  // namespace airlight
