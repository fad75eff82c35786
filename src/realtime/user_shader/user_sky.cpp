#include "realtime/user_shader/user_sky.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include <fmt/ranges.h>

#include "geometry/scene_warnings.hpp"
#include "realtime/floats.hpp"
#include "scene/axes.hpp"
#include "scene/contents.hpp"
#include "scene/provenance.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {
namespace {

/// The most samples along a side of one drawing. It bounds the memory, and the time of a submission.
constexpr int widest_drawing = 1024;
/// Shadertoy's buffers have the size of its canvas, and shaders keep their tables in a corner of that.
constexpr std::array least_canvas = {640, 360};

void replace_texels(std::vector<std::array<float, 4>>& texels, const std::vector<std::optional<TexelValue>>& values) {
    if (values.size() != texels.size()) throw Error("a table's new values do not fit its size");
    for (std::size_t i = 0; i < texels.size(); ++i) {
        if (const std::optional<TexelValue>& value = values[i])
            std::ranges::transform(value->radiance, texels[i].begin(),
                                   [](double one) { return static_cast<float>(std::max(one, 0.0)); });
    }
}

std::vector<std::string> left_to_shader(const Scene& scene) {
    const auto is_lamp = [](const LightSource& light) { return light.type != LightSource::Type::directional; };
    std::vector<std::string_view> parts;
    for (const auto& [present, part] : {std::pair(!scene.meshes.empty(), "meshes"),
                                        {has_fog(scene), "fog"},
                                        {has_clouds(scene), "clouds"},
                                        {std::ranges::any_of(scene.lights, is_lamp), "lamps"},
                                        {suns_of(scene).size() > 1, "second sun"},
                                        {!scene.environment.image.empty(), "image of the environment"}}) {
        if (present) parts.emplace_back(part);
    }
    if (parts.empty()) return {};
    return {fmt::format("a shader draws the whole pixel, and is not given the scene's {}", fmt::join(parts, ", "))};
}

}  // namespace

void UserSky::compile(const Scene& scene, std::size_t first_channel) {
    if (first_channel == 0) {
        start_ = std::chrono::steady_clock::now();
        not_finite_ = 0;
    }
    shader_ = scene.realtime.shader;
    first_channel_ = first_channel;
    UniformValues unknown = shader_.uniforms;
    for (std::size_t i = 0; i <= shader_.passes.size(); ++i) {
        const ShaderPass* pass = i < shader_.passes.size() ? &shader_.passes[i] : nullptr;
        std::unique_ptr<UserProgram>& program = programs_[pass != nullptr ? pass->name : ""];
        if (!program || !program->is_current(scene, first_channel, pass))
            program = std::make_unique<UserProgram>(device_, scene, first_channel, pass);
        std::erase_if(unknown, [&](const auto& given) { return program->uniforms_taken().contains(given.first); });
    }
    if (!unknown.empty())
        throw Error(fmt::format("realtime.shader.uniforms has '{}', but the shader has no such uniform",
                                unknown.begin()->first));
}

void UserSky::aim(const Scene& scene, const View& view) {
    const auto in_axes = [&](const Vec3& vector) { return shader::high_part(order_of(scene.axes).to_engine(vector)); };
    const Sun sun = suns_of(scene).front();
    uniforms_ = {.position = in_axes(view.position),
                 .projection = static_cast<int>(view.projection),
                 .forward = in_axes(view.forward),
                 .half_width = static_cast<float>(view.half_width),
                 .right = in_axes(view.right),
                 .half_height = static_cast<float>(view.half_height),
                 .up = in_axes(view.up),
                 .sun = in_axes(direction_from_angles(sun.elevation_deg, sun.azimuth_deg)),
                 .time = static_cast<float>(shader_.time_s),
                 .time_delta = static_cast<float>(1 / scene.motion.frames_per_s),
                 .frame_rate = static_cast<float>(scene.motion.frames_per_s),
                 .frame = shader_.frames - 1};
}

std::vector<UserSky::Texel> UserSky::draw(const ShaderPass* pass, std::array<int, 2> size, const PixelWindow& part) {
    const auto as_float = [](int number) { return static_cast<float>(number); };
    uniforms_.size = {as_float(size[0]), as_float(size[1])};
    uniforms_.resolution = {as_float(size[0]), as_float(size[1]), 1};
    uniforms_.corner = {as_float(part.x), as_float(part.y)};
    const std::array channels = passes_of_channels(shader_, pass);
    for (std::size_t i = 0; i < channels.size(); ++i) {
        if (channels[i] >= 0)
            std::ranges::transform(tables_[channels[i]].size(), uniforms_.channel_resolution[i].begin(), as_float);
    }
    uniform_buffer_.upload(gpu::bytes_of(uniforms_));
    gpu::Bindings bindings = {gpu::uniform(0, uniform_buffer_)};
    for (gpu::Texture& table : tables_)
        bindings.push_back(gpu::reads(static_cast<std::uint32_t>(bindings.size()), table));

    target_.resize(commands_, {part.width, part.height, 1}, gpu::Rasteriser::format, gpu::Texture::Use::target);
    programs_.at(pass != nullptr ? pass->name : "")
        ->draw(commands_, pass != nullptr ? pass->name : "sky", target_, bindings);
    const std::string bytes = target_.download(commands_);
    std::vector<Texel> texels(bytes.size() / sizeof(Texel));
    std::memcpy(texels.data(), bytes.data(), bytes.size());
    if (std::ranges::any_of(texels, [](const Texel& texel) { return texel[3] == cut_short_mark; })) {
        throw Error(
            fmt::format("{} has a loop that does not end, or too many turns for one pixel. lavapipe allows "
                        "65,535 in all, and other devices {}",
                        pass != nullptr ? "the pass " + pass->name : shader_.file.string(), most_guarded_turns));
    }
    return texels;
}

int UserSky::samples_of(const Scene& scene) const {
    const auto fills_canvas = [](const ShaderPass& pass) { return pass.size[0] == 0; };
    if (programs_.at("")->entry() != Entry::main_image || std::ranges::none_of(shader_.passes, fills_canvas))
        return scene.realtime.pixel_samples;
    const auto [width, height] = scene.camera.resolution;
    return std::max(
        {scene.realtime.pixel_samples, (least_canvas[0] + width - 1) / width, (least_canvas[1] + height - 1) / height});
}

std::vector<UserSky::Texel> UserSky::draw_table(const ShaderPass& pass, std::array<int, 3> size) {
    std::vector<Texel> texels;
    for (int slice = 0; slice < size[2]; ++slice) {
        uniforms_.slice = static_cast<float>((slice + 0.5) / size[2]);
        std::ranges::copy(draw(&pass, {size[0], size[1]}, {0, 0, size[0], size[1]}), std::back_inserter(texels));
    }
    return texels;
}

/// A pass draws into the target, and only then into its table, so that it can read what it left before.
void UserSky::fill_tables(const Scene& scene, const TableValues& replacements) {
    const int samples = programs_.at("")->entry() == Entry::main_image ? samples_of(scene) : 1;
    while (tables_.size() > shader_.passes.size()) tables_.pop_back();
    for (std::size_t i = 0; i < shader_.passes.size(); ++i) {
        const ShaderPass& pass = shader_.passes[i];
        const auto [width, height] =
            pass.size[0] > 0 ? pass.size
                             : std::array{samples * scene.camera.resolution[0], samples * scene.camera.resolution[1]};
        gpu::Texture& table = i < tables_.size() ? tables_[i] : tables_.emplace_back(device_);
        table.resize(commands_, {width, height, pass.slices}, gpu::Rasteriser::format, gpu::Texture::Use::table);
        table.upload(commands_, std::string(sizeof(Texel) * width * height * pass.slices, 0));
    }
    for (int frame = 0; frame < shader_.frames; ++frame) {
        uniforms_.frame = frame;
        for (std::size_t i = 0; i < tables_.size(); ++i) {
            const ShaderPass& pass = shader_.passes[i];
            std::vector<Texel> texels = draw_table(pass, tables_[i].size());
            if (replacements.contains(pass.name)) replace_texels(texels, replacements.at(pass.name));
            tables_[i].upload(commands_, {reinterpret_cast<const char*>(texels.data()), texels.size() * sizeof(Texel)});
        }
    }
}

/// Gives each pixel of the window the mean of so many samples a side. A sample that is not finite counts as black, as
/// it would look on a screen.
void UserSky::draw_window(const View& view, const PixelWindow& window, int samples, Image& image) {
    const int most = std::max(widest_drawing / samples, 1);
    if (window.width > most || window.height > most) {
        for (int y = 0; y < window.height; y += most) {
            for (int x = 0; x < window.width; x += most) {
                draw_window(
                    view,
                    {window.x + x, window.y + y, std::min(most, window.width - x), std::min(most, window.height - y)},
                    samples, image);
            }
        }
        return;
    }
    const PixelWindow part{window.x * samples, (view.height - window.y - window.height) * samples,
                           window.width * samples, window.height * samples};
    const std::vector<Texel> texels = draw(nullptr, {view.width * samples, view.height * samples}, part);
    std::vector<Vec3> sums(static_cast<std::size_t>(window.width) * window.height);
    for (int i = 0; i < std::ssize(texels); ++i) {
        const int x = i % part.width;
        const int y = part.height - 1 - i / part.width;
        if (!view.covers(window.x + (x + 0.5) / samples, window.y + (y + 0.5) / samples)) continue;
        const Vec3 value{texels[i][0], texels[i][1], texels[i][2]};
        Vec3& sum = sums[y / samples * window.width + x / samples];
        if (std::isfinite(value.x + value.y + value.z)) {
            sum = sum + value;
        } else {
            ++not_finite_;
        }
    }
    for (int i = 0; i < std::ssize(sums); ++i) {
        std::copy_n(
            shader::high_part((1.0 / (samples * samples)) * sums[i]).begin(),
            std::min<std::size_t>(3, image.channels.size() - first_channel_),
            &image.radiance[image.index(window.x + i % window.width, window.y + i / window.width, first_channel_)]);
    }
}

FrameReport UserSky::report(const Scene& scene, std::vector<std::string> warnings) {
    std::ranges::move(warnings_of_scene(scene, nullptr), std::back_inserter(warnings));
    std::ranges::move(left_to_shader(scene), std::back_inserter(warnings));
    if (not_finite_ > 0)
        warnings.push_back(
            fmt::format("the shader returned NaN or infinity for {} rays, which are black", not_finite_));
    return {std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(), commands_.take_times(),
            std::move(warnings)};
}

RealtimeImage UserSky::render(const Scene& scene, const TableValues& replacements) {
    RealtimeImage result{image_for(scene, "realtime")};
    const View view(scene.camera);
    const RealtimeSettings& settings = scene.realtime;
    for (std::size_t first = 0; first < result.image.channels.size(); first += 3) {
        compile(scene, first);
        aim(scene, view);
        fill_tables(scene, replacements);
        draw_window(view, {0, 0, view.width, view.height}, samples_of(scene), result.image);
        // mainImage knows the size of its image, and may read its buffers pixel for pixel.
        if (programs_.at("")->entry() != Entry::sky || settings.edge_samples <= settings.pixel_samples) continue;
        for (const PixelWindow& run : edge_runs(scene, view))
            draw_window(view, run, settings.edge_samples, result.image);
    }
    result.report = report(scene, {});
    if (not_finite_ > 0) result.image.metadata["not_finite_rays"] = static_cast<double>(not_finite_);
    return result;
}

RealtimeProbes UserSky::probe(const Scene& scene) {
    RealtimeProbes result{.channels = channel_names(scene.spectrum)};
    std::vector<Image> pixels(scene.probes.size(), Image::blank(1, 1, result.channels));
    for (std::size_t first = 0; first < result.channels.size(); first += 3) {
        compile(scene, first);
        const auto takes_rays = [](const auto& named) {
            return named.second &&
                   (named.second->entry() == Entry::sky || named.second->mentions("scene_ray_direction"));
        };
        if (std::ranges::none_of(programs_, takes_rays))
            throw Error("a mainImage with a camera of its own cannot be probed. Let it call scene_ray_direction");
        for (std::size_t i = 0; i < pixels.size(); ++i) {
            const View view = probe_view(scene.probes[i]);
            aim(scene, view);
            fill_tables(scene);
            draw_window(view, {0, 0, 1, 1}, 1, pixels[i]);
        }
    }
    for (std::size_t i = 0; i < pixels.size(); ++i) {
        const std::vector<float>& radiance = pixels[i].radiance;
        result.probes.push_back(
            {scene.probes[i].name, {radiance.begin(), radiance.end()}, std::vector<double>(radiance.size()), 1});
    }
    std::vector<std::string> warnings;
    if (std::ranges::any_of(scene.probes, [](const Probe& one) { return one.reach_m > 0; }))
        warnings.emplace_back("a shader is not given a probe's reach_m, so its ray has no end");
    result.report = report(scene, warnings);
    return result;
}

/// Each mapping is a function that is drawn as a pass is.
std::vector<DescribedTable> UserSky::describe_tables(const Scene& scene) {
    compile(scene, 0);
    aim(scene, View(scene.camera));
    fill_tables(scene);
    std::vector<DescribedTable> described;
    for (std::size_t i = 0; i < tables_.size(); ++i) {
        const ShaderPass& pass = shader_.passes[i];
        if (pass.holds == TableContent::nothing) continue;
        const auto drawn = [&](const char* ending) {
            ShaderPass mapping = pass;
            mapping.name += ending;
            programs_[mapping.name] = std::make_unique<UserProgram>(device_, scene, 0, &mapping);
            return draw_table(mapping, tables_[i].size());
        };
        const std::vector<Texel> rays = drawn("_texel");
        const std::vector<Texel> reaches =
            programs_.at(pass.name)->mentions(pass.name + "_reach") ? drawn("_reach") : std::vector<Texel>(rays.size());
        DescribedTable& table = described.emplace_back(DescribedTable{
            pass.name, pass.holds, pass.per_sun || pass.holds == TableContent::multiple_scattering, tables_[i].size()});
        for (std::size_t k = 0; k < rays.size(); ++k)
            table.texels.push_back(
                texel_ray(scene, pass.name, {rays[k][0], rays[k][1], rays[k][2], rays[k][3], reaches[k][0]}));
    }
    commands_.take_times();
    return described;
}

std::map<std::string, Image> UserSky::tables(const Scene& scene) {
    compile(scene, 0);
    aim(scene, View(scene.camera));
    fill_tables(scene);
    std::map<std::string, Image> images;
    for (std::size_t i = 0; i < tables_.size(); ++i) {
        const auto [width, height, slices] = tables_[i].size();
        const std::string bytes = tables_[i].download(commands_);
        Image& image = images[shader_.passes[i].name] = Image::blank(width, height * slices, {"R", "G", "B"});
        for (std::size_t texel = 0; texel < image.pixel_count(); ++texel)
            std::memcpy(&image.radiance[3 * texel], &bytes[texel * sizeof(Texel)], 3 * sizeof(float));
        image.metadata = {{"unit", "the shader's own"}, {"mapping", "x: u; y: v, with any slices in a column"}};
    }
    commands_.take_times();
    return images;
}

}  // namespace airlight
