#include "airlight/import.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "airlight/scene.hpp"
#include "files/text_file.hpp"
#include "import/components.hpp"
#include "math/constants.hpp"
#include "math/vec3.hpp"

namespace airlight {
namespace {

using unreal::Actor;
using unreal::Conversion;
using unreal::Object;

/// The engine's own classes lie under /Script.
bool is_of_blueprint(const std::string& archetype) {
    const std::string path = archetype.substr(archetype.find('\'') + 1);
    return path.find('/') != std::string::npos && path.find("/Script/") == std::string::npos;
}

class Importer {
public:
    void add(Actor& actor) {
        const std::string label = actor.self.text("ActorLabel", actor.self.name);
        std::vector<std::string> remarks;
        for (auto& [name, component] : actor.components) {
            Conversion made{actor, component};
            if (!convert(made)) continue;
            tables_ += made.toml;
            (lower_case(component.kind) == "skyatmospherecomponent" ? air_ : second_fog_) += made.constituents;
            if (is_of_blueprint(component.archetype) || is_of_blueprint(actor.self.archetype))
                made.note(
                    "the values of its Blueprint's archetype are not in the text, so the engine's defaults stand in "
                    "for them");
            remarks.insert(remarks.end(), made.remarks.begin(), made.remarks.end());
            list_ignored(actor, component, remarks);
            used_.insert(&actor);
        }
        if (used_.contains(&actor)) {
            list_ignored(actor, actor.self, remarks);
        } else {
            remarks.push_back(
                fmt::format("this {:.80} is ignored", actor.self.kind.empty() ? "actor" : actor.self.kind));
        }
        for (const std::string& remark : remarks) {
            std::string& note = notes.emplace_back(fmt::format("{:.80}: {}", label, remark));
            std::replace_if(
                note.begin(), note.end(), [](unsigned char c) { return c == 127 || c < ' '; }, '?');
        }
    }

    bool found_any() const { return !used_.empty(); }

    std::string scene() const {
        Object usual_sky;
        return "# From Unreal's editor. Its X is north and its Y east.\naxes = \"unreal\"\n\n[spectrum]\nmode = "
               "\"rgb\"\n" +
               tables_ + (has("skyatmospherecomponent") ? "" : "\n[planet]\n\n[atmosphere]\npreset = \"unreal\"\n") +
               (air_.empty() && !second_fog_.empty() ? unreal::constituents_of(usual_sky) : air_) + second_fog_;
    }
    bool has(const std::string& kind) const { return seen_.contains(kind); }

    std::vector<std::string> notes;

private:
    /// False if the component is of no kind that is known.
    bool convert(Conversion& made) {
        std::string kind = lower_case(made.component.kind);
        if (kind == "cinecameracomponent") kind = "cameracomponent";
        const std::map<std::string, void (*)(Conversion&)> singles = {
            {"skyatmospherecomponent", unreal::convert_sky},
            {"exponentialheightfogcomponent", unreal::convert_height_fog},
            {"volumetriccloudcomponent", unreal::convert_clouds},
            {"cameracomponent", unreal::convert_camera}};
        if (kind != "directionallightcomponent" && !singles.contains(kind)) return false;
        if (!made.component.flag("bVisible", true) || !made.component.flag("bAffectsWorld", true)) {
            made.note("it is switched off, so it is left out");
        } else if (const bool first = seen_.insert(kind).second; !singles.contains(kind)) {
            convert_directional_light(made, first);
        } else if (first) {
            singles.at(kind)(made);
        } else {
            made.note(fmt::format("only the first {} is used", made.component.kind));
        }
        return true;
    }

    /// What only names a component, or files the actor away in the editor, says nothing of the scene.
    static void list_ignored(Actor& actor, const Object& object, std::vector<std::string>& remarks) {
        for (const auto& [key, property] : object.properties) {
            if (property.used || key == "folderpath" || key == "actorguid" ||
                actor.component(property.value) != nullptr)
                continue;
            remarks.push_back(fmt::format("{:.80}={:.80} is ignored", property.name, property.value));
        }
    }

    std::string tables_;
    std::string air_;
    std::string second_fog_;
    std::set<std::string> seen_;
    std::set<const Actor*> used_;
};

/// The light with this number 0 is Unreal's sun, and 1 its moon.
bool is_second_light(Actor& actor) {
    return std::any_of(actor.components.begin(), actor.components.end(),
                       [](auto& entry) { return entry.second.number("AtmosphereSunLightIndex", 0) != 0; });
}

/// Unreal draws its sky from any height, and levels often lie below its planet's ground.
void make_room_for_camera(const Scene& scene, Imported& result) {
    constexpr double clearance_m = 2;
    const double radius = scene.planet.radius_km * metres_per_km;
    const double altitude = length(to_vec3(scene.camera.position_m) + Vec3{0, 0, radius}) - radius;
    if (altitude > 0) return;
    const double ground = std::floor(altitude - clearance_m);
    constexpr std::string_view heading = "[planet]\n";
    result.scene.insert(result.scene.find(heading) + heading.size(), fmt::format("ground_m = {}\n", ground));
    result.notes.push_back(fmt::format(
        "the camera is {:.1f} m below the planet's ground, so the ground is lowered to {} m", -altitude + 0.0, ground));
}

}  // namespace

Imported import_unreal(std::string_view text, const std::string& name) {
    Importer importer;
    try {
        std::vector<Actor> actors = unreal::read_actors(text);
        for (const bool second : {false, true}) {
            for (Actor& actor : actors) {
                if (is_second_light(actor) == second) importer.add(actor);
            }
        }
    } catch (const Error& error) {
        throw Error(fmt::format("{}:{}", name, error.what()));
    }
    if (!importer.found_any()) {
        throw Error(name +
                    " holds no sky atmosphere, directional light, height fog, volumetric cloud or camera. Select them "
                    "in Unreal's editor, copy, and paste into a file");
    }
    Imported result{importer.scene(), importer.notes};
    if (!importer.has("skyatmospherecomponent"))
        result.notes.emplace_back("there is no sky atmosphere, so Unreal's default one stands in");
    if (!importer.has("directionallightcomponent"))
        result.notes.emplace_back(
            "there is no directional light, so airlight's own sun stands in. Set [sun] to match your level's");
    if (!importer.has("cameracomponent")) result.notes.emplace_back("there is no camera, so airlight's own stands in");
    make_room_for_camera(parse_scene(result.scene, {}, "the scene made from " + name), result);
    parse_scene(result.scene, {}, "the scene made from " + name);
    return result;
}

Imported import_file(const std::filesystem::path& file) { return import_unreal(read_text(file), file.string()); }

}  // namespace airlight
