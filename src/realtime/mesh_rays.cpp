#include "realtime/mesh_rays.hpp"

#include <cstring>

#include "airlight/error.hpp"
#include "geometry/embree.hpp"
#include "math/sampling.hpp"

namespace airlight {
namespace {

constexpr int most_transparent_surfaces = 256;

void attach(RTCScene scene, RTCGeometry geometry) {
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
}

std::shared_ptr<RTCSceneTy> scene_of_part(RTCDevice device, const Part& part) {
    std::shared_ptr<RTCSceneTy> scene(rtcNewScene(device), rtcReleaseScene);
    rtcSetSceneBuildQuality(scene.get(), RTC_BUILD_QUALITY_LOW);
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    const auto fill = [&](RTCBufferType type, RTCFormat format, const auto& items) {
        void* buffer = rtcSetNewGeometryBuffer(geometry, type, 0, format, sizeof(items[0]), items.size());
        if (buffer != nullptr) std::memcpy(buffer, items.data(), items.size() * sizeof(items[0]));
    };
    fill(RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, part.positions);
    fill(RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, part.triangles);
    attach(scene.get(), geometry);
    rtcCommitScene(scene.get());
    return scene;
}

/// Linear colour and alpha.
std::array<float, 4> colour_of(const Model& model, const Part& part, const RTCHit& hit) {
    const std::array<float, 3> shares = {1 - hit.u - hit.v, hit.u, hit.v};
    std::array<float, 2> uv{};
    for (std::size_t i = 0; i < 3 && !part.uvs.empty(); ++i) {
        for (std::size_t axis = 0; axis < 2; ++axis)
            uv[axis] += shares[i] * part.uvs[part.triangles[hit.primID][i]][axis];
    }
    const int texture = model.materials[part.material].texture;
    std::array<float, 4> colour =
        texture == no_texture ? std::array{1.F, 1.F, 1.F, 1.F} : model.textures[texture].at(uv[0], uv[1]);
    for (std::size_t c = 0; c < 3 && !part.colours.empty(); ++c)
        colour[c] *= part.colours[part.triangles[hit.primID][0]][c];
    return colour;
}

}  // namespace

/// Embree has the meshes about their centre, where floats are finest.
MeshRays::MeshRays(const Model& model)
    : model_(model),
      device_(rtcNewDevice(nullptr), rtcReleaseDevice),
      scene_(rtcNewScene(device_.get()), rtcReleaseScene) {
    std::vector<std::shared_ptr<RTCSceneTy>> parts;
    for (const Part& part : model.parts) parts.push_back(scene_of_part(device_.get(), part));
    for (const Instance& instance : model.instances) {
        const Transform& t = instance.to_world;
        const std::array columns = {to_point3(t.x), to_point3(t.y), to_point3(t.z),
                                    to_point3(t.origin - model.bounds.centre())};
        RTCGeometry geometry = rtcNewGeometry(device_.get(), RTC_GEOMETRY_TYPE_INSTANCE);
        rtcSetGeometryInstancedScene(geometry, parts[instance.part].get());
        rtcSetGeometryTransform(geometry, 0, RTC_FORMAT_FLOAT3X4_COLUMN_MAJOR, columns.data());
        attach(scene_.get(), geometry);
    }
    rtcCommitScene(scene_.get());
    if (rtcGetDeviceError(device_.get()) != RTC_ERROR_NONE)
        throw Error(
            "Embree cannot take the meshes, for the light probes. realtime.light_probe_sweeps = 0 leaves those out");
}

std::optional<MeshRays::Hit> MeshRays::cast(Ray ray, double threshold) const {
    const Interval inside = model_.bounds.grown(0.01 * model_.bounds.radius()).clip(ray, {0, infinity});
    if (inside.empty()) return std::nullopt;
    const Point3 o = to_point3(ray.at(inside.begin) - model_.bounds.centre());
    const Point3 d = to_point3(ray.direction);
    float near = 0;
    for (int i = 0; i < most_transparent_surfaces; ++i) {
        RTCRayHit query{.ray = {o[0], o[1], o[2], near, d[0], d[1], d[2], 0, static_cast<float>(infinity), ~0U}};
        query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
        find_nearest(scene_.get(), query);
        if (query.hit.geomID == RTC_INVALID_GEOMETRY_ID) break;
        near = query.ray.tfar * 1.00001F + 1e-6F;
        const Instance& instance = model_.instances[query.hit.instID[0]];
        const Part& part = model_.parts[instance.part];
        const std::array<float, 4> colour = colour_of(model_, part, query.hit);
        if (const double opacity = colour[3] * model_.materials[part.material].factors.opacity; opacity <= threshold) {
            threshold = (threshold - opacity) / (1 - opacity);
            continue;
        }
        const Vec3 normal = normalize(instance.to_world.normal({query.hit.Ng_x, query.hit.Ng_y, query.hit.Ng_z}));
        return Hit{inside.begin + query.ray.tfar,
                   dot(normal, ray.direction) > 0 ? -normal : normal,
                   part.material,
                   {colour[0], colour[1], colour[2]}};
    }
    return std::nullopt;
}

bool MeshRays::is_covered(const Vec3& point, const Vec3& up) const {
    constexpr int count = 12;
    const std::array<Vec3, 2> level = tangents_of(up);
    for (int i = 0; i < count; ++i) {
        const double height = 1 - 0.5 * i / (count - 1);
        const double turn = 2 * pi * i / std::numbers::phi;
        const Vec3 around = std::cos(turn) * level[0] + std::sin(turn) * level[1];
        if (!cast({point, height * up + std::sqrt(1 - height * height) * around}, 0.9)) return false;
    }
    return true;
}

}  // namespace airlight
