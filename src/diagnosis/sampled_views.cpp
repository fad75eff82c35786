#include "diagnosis/sampled_views.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "analysis/capture.hpp"
#include "analysis/view_geometry.hpp"
#include "math/constants.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

/// One view has this many blocks. Many have together as the root of their count more.
constexpr double blocks_of_one_view = 480;
/// A block is averaged for its noise, but marched only through its centre.
constexpr double widest_block_deg = 0.4;
/// Tables blur the aureole, and engines add a glow to the disc, about this far.
constexpr double glare_deg = 1.2;
constexpr double most_glare_pixels = 12;
constexpr std::size_t least_blocks_in_part = 6;
constexpr int widest_outline = 160;

/// A small image of the first surface that each pixel sees, with the scene in its header.
Image outline_of(Scene scene) {
    std::array<int, 2>& size = scene.camera.resolution;
    if (size[0] > widest_outline) size = {widest_outline, std::max(size[1] * widest_outline / size[0], 1)};
    scene.render.max_order = 0;
    scene.fog.extinction_per_km = {};
    remove_clouds(scene);
    return ReferenceRenderer(scene).render({.spp = 1}).image;
}

/// The ground is one part. The sky is cut at its middle height, and at the view's middle too if it is the only one.
void add_parts(SampledViews& all, std::vector<std::string> ignored, std::uint32_t first_block, bool is_alone) {
    SampledView& view = all.views.back();
    const Scene& scene = view.scene;
    const View camera(scene.camera);
    ignored.insert(ignored.end(), scene.validate.ignore.begin(), scene.validate.ignore.end());
    const Image outline = ignored.empty() && scene.meshes.empty() ? Image() : outline_of(scene);
    const Mask unwanted = ignored.empty() ? Mask() : pixels_of_regions(outline, ignored);
    const double radius = scene.planet.radius_km * metres_per_km;
    const double glare = radians(suns_of(scene).front().angular_diameter_deg) +
                         std::clamp(radians(glare_deg), camera.pixel_angle(), most_glare_pixels * camera.pixel_angle());
    std::vector<Evidence::Part> parts(5, {.view = all.views.size() - 1});
    parts.back().is_ground = true;
    std::vector<std::pair<double, std::uint32_t>> sky;
    for (std::uint32_t block = 0; block < view.grid.size(); ++block) {
        const auto [x, y] = view.grid.centre(block);
        const Ray ray = camera.ray(x, y);
        const std::size_t pixel = static_cast<std::size_t>(y * outline.height / camera.height) * outline.width +
                                  static_cast<std::size_t>(x * outline.width / camera.width);
        if (!scene.meshes.empty()) view.depths.push_back(outline.depth[pixel]);
        if (!camera.covers(x, y) || (!ignored.empty() && unwanted.inside[pixel] != 0)) continue;
        if (meets_planet(ray, radius) || (!view.depths.empty() && view.depths.back() < Image::no_surface)) {
            parts.back().blocks.push_back(first_block + block);
        } else if (angle_between(ray.direction, direction_to_sun(scene)) > glare) {
            sky.emplace_back(dot(ray.direction, normalize(ray.origin + Vec3{0, 0, radius})), block);
        }
    }
    std::ranges::sort(sky);
    for (std::size_t i = 0; i < sky.size(); ++i) {
        const bool is_large = sky.size() >= 8 * least_blocks_in_part;
        const bool on_right = is_alone && is_large && 2 * view.grid.centre(sky[i].second)[0] > camera.width;
        parts[(is_large ? 2 * i / sky.size() : 0) + (on_right ? 2 : 0)].blocks.push_back(first_block + sky[i].second);
    }
    const std::size_t least = view.grid.size() >= 8 * least_blocks_in_part ? least_blocks_in_part : 1;
    std::ranges::copy_if(parts, std::back_inserter(all.parts),
                         [&](const Evidence::Part& part) { return part.blocks.size() >= least; });
}

CapturedView checked(const CapturedView& given) {
    CapturedView view{given.name, given.scene};
    Scene& scene = view.scene;
    const std::vector<std::string> channels = channel_names(scene.spectrum);
    if (given.capture.channels != channels) {
        throw Error(fmt::format("the capture has the channels {}, but the scene has {}",
                                fmt::join(given.capture.channels, ", "), fmt::join(channels, ", ")));
    }
    if (channels.size() > Packet::size)
        throw Error(fmt::format("a diagnosis takes {} wavelengths at most", Packet::size));
    ReferenceRenderer::check_camera(scene);
    view.capture = is_cube_map(given.capture) ? seen_through(scene.camera, given.capture) : given.capture;
    const auto [width, height] = scene.camera.resolution;
    const Image& capture = view.capture;
    if (scene.camera.projection != Camera::Projection::equirectangular &&
        std::abs(capture.height - 1.0 * height * capture.width / width) > std::max(1.0, 1.0 * capture.width / width)) {
        throw Error(fmt::format("the capture is {} × {}, which has other proportions than camera.resolution, {} × {}",
                                capture.width, capture.height, width, height));
    }
    scene.camera.resolution = {capture.width, capture.height};
    scene.probes.clear();
    scene.render.sky = Transport::Sky::volume;  // the cached sky is not the truth
    return view;
}

}  // namespace

std::vector<CapturedView> checked_views(std::span<const CapturedView> views) {
    std::vector<CapturedView> all;
    for (const CapturedView& view : views) {
        try {
            all.push_back(checked(view));
            if (all.back().capture.channels != all.front().capture.channels)
                throw Error("its channels differ from the first view's");
        } catch (const Error& error) {
            if (views.size() == 1) throw;
            throw Error(fmt::format("{}: {}", view.name, error.what()));
        }
    }
    return all;
}

SampledViews sampled(std::span<const CapturedView> views, const std::vector<std::string>& ignored_regions) {
    SampledViews all;
    std::uint32_t first_block = 0;
    for (const CapturedView& view : views) {
        const double pixel = View(view.scene.camera).pixel_angle();
        all.views.push_back({view.scene,
                             {view.capture.width, view.capture.height, blocks_of_one_view / std::sqrt(views.size()),
                              radians(widest_block_deg) / std::max(pixel, 1e-4)}});
        add_parts(all, ignored_regions, first_block, views.size() == 1);
        first_block += all.views.back().grid.size();
    }
    if (all.parts.empty()) throw Error("every pixel is ignored, so there is nothing to diagnose");
    return all;
}

}  // namespace airlight
