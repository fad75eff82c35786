#include "viewer/session.hpp"

#include <algorithm>
#include <cmath>

namespace airlight::viewer {
namespace {

/// After a failure the last good image stays, as of the scene that it was.
bool take_result(Renderer& renderer, Rendered& kept) {
    std::optional<Rendered> result = renderer.take();
    if (!result) return false;
    kept.message = result->message;
    if (!result->image) return true;
    // A pass that did not run again keeps the time that it last took.
    for (const PassTime& pass : kept.passes) {
        const auto same = [&](const PassTime& other) { return other.name == pass.name; };
        if (std::none_of(result->passes.begin(), result->passes.end(), same)) result->passes.push_back(pass);
    }
    std::sort(result->passes.begin(), result->passes.end(), [](auto& a, auto& b) { return a.name < b.name; });
    kept = std::move(*result);
    return true;
}

/// What the truth depends on. The reference goes on refining while only the rest changes.
std::string physics_of(Scene scene) {
    scene.realtime = {};
    scene.validate = {};
    scene.motion = {};
    scene.camera.exposure_stops = 0;
    return to_toml(scene);
}

}  // namespace

Session::Session(const Options& options)
    : document(options.file, options.overrides),
      scene_watch_(options.file),
      shader_watch_(options.device.shaders),
      gpu_(realtime_work(options.device)) {}

/// The whole folder of each of its files is watched, for the sake of what they include.
bool Session::sky_shader_changed() {
    const UserShader& shader = document.scene()->realtime.shader;
    std::vector<std::filesystem::path> files = {shader.file, shader.common};
    for (const ShaderPass& pass : shader.passes) files.push_back(pass.file);
    std::erase(files, std::filesystem::path());
    bool changed = false;
    for (const std::filesystem::path& file : files)
        changed = sky_watches_.try_emplace(file, file.parent_path()).first->second.changed() || changed;
    return changed;
}

void Session::request_renders() {
    Job wanted = job_;
    bool edited = false;
    if (const auto now = std::chrono::steady_clock::now(); now >= next_look_) {
        next_look_ = now + std::chrono::milliseconds(150);
        if (scene_watch_.changed()) document.reload();
        if (shader_watch_.changed()) ++wanted.shader_revision;
        edited = sky_shader_changed();
    }
    wanted.scene = document.scene();
    wanted.with_tables = view == ViewKind::table;
    if (!edited && wanted.scene == job_.scene && wanted.shader_revision == job_.shader_revision &&
        wanted.with_tables == job_.with_tables)
        return;
    if (!job_.scene || physics_of(*wanted.scene) != physics_of(*job_.scene)) {
        ++wanted.revision;
        tracer_.request(wanted);
        saved_.clear();
    }
    gpu_.request(job_ = wanted);
}

std::optional<Painting> Session::update() {
    request_renders();
    answered_[0] = take_result(gpu_, realtime) || answered_[0];
    answered_[1] = take_result(tracer_, reference) || answered_[1];
    if (!realtime.tables.empty() && !realtime.tables.contains(table)) table = realtime.tables.begin()->first;

    const Sitting wanted{view,
                         realtime.image,
                         reference.image,
                         realtime.tables.contains(table) ? realtime.tables[table] : nullptr,
                         comparable(),
                         stops + (view == ViewKind::table ? 0 : document.scene()->camera.exposure_stops),
                         scale_percent / 100.0,
                         answered_[0] && answered_[1]};
    if (wanted != sitting_) painter_.request(sitting_ = wanted);
    std::optional<Painting> painting = painter_.take();
    settled_ = settled_ || (painting && painting->whole);
    return painting;
}

/// Only files that this viewer has written are replaced.
std::string Session::free_name(const std::string& wanted) {
    const auto is_taken = [&](const std::string& name) {
        const auto endings = {".toml", "-realtime.exr", "-realtime.png", "-reference.exr", "-reference.png"};
        return !saved_names_.contains(name) &&
               std::ranges::any_of(endings, [&](const char* ending) { return std::filesystem::exists(name + ending); });
    };
    std::string name = wanted;
    for (int copy = 2; is_taken(name); ++copy) name = wanted + "-" + std::to_string(copy);
    saved_names_.insert(name);
    return name;
}

void Session::save(const std::string& wanted_name) {
    try {
        const std::string name = free_name(wanted_name);
        const Scene& scene = *document.scene();
        write_scene(scene, name + ".toml");
        saved_ = "Saved " + name + ".toml";
        const bool up_to_date = realtime.image && header_text(*realtime.image, "scene_hash") == scene_hash(scene);
        const SharedImage drawn = up_to_date ? realtime.image : nullptr;
        for (const auto& [ending, image] :
             {std::pair("-realtime", drawn), {"-reference", is_current(reference) ? reference.image : nullptr}}) {
            saved_ += (image ? ", and " : ", but not yet ") + name + ending;
            if (!image) continue;
            write_exr(*image, name + ending + ".exr");
            write_png(tone_map(*image, automatic_exposure(drawn ? *drawn : *image) *
                                           std::exp2(stops + scene.camera.exposure_stops)),
                      name + ending + ".png");
        }
    } catch (const std::exception& error) {
        saved_ = error.what();
    }
}

std::vector<std::string> Session::messages() const {
    std::vector<std::string> all = {document.message, realtime.message, reference.message, saved_};
    std::erase(all, "");
    return all;
}

bool Session::stop_within(std::chrono::milliseconds patience) {
    gpu_.stop_within({});
    tracer_.stop_within({});
    return painter_.stop_within(patience / 3) && gpu_.stop_within(patience / 3) && tracer_.stop_within(patience / 3);
}

}  // namespace airlight::viewer
