#include "image/reading/layer_choice.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "files/text_file.hpp"

namespace airlight {
namespace {

void add_layers_of_part(const ImageSource& source, int part, std::vector<ColourLayer>& layers) {
    const OIIO::ImageSpec& spec = source.parts[part];
    std::vector<std::string> lower;
    for (const std::string& name : spec.channelnames) lower.push_back(lower_case(name));
    for (std::size_t red = 0; red < lower.size(); ++red) {
        const std::string prefix = lower[red].substr(0, lower[red].rfind('.') + 1);
        const bool is_spelled_out = lower[red] == prefix + "red";
        if ((lower[red] != prefix + "r" && !is_spelled_out) || prefix.ends_with("error.")) continue;
        const auto place = [&](const std::string& word) {
            const auto found = std::ranges::find(lower, prefix + word.substr(0, is_spelled_out ? word.size() : 1));
            return found == lower.end() ? -1 : static_cast<int>(found - lower.begin());
        };
        ColourLayer layer{part,
                          "",
                          spec.channelnames[red].substr(0, prefix.size()),
                          {place("red"), place("green"), place("blue")},
                          place("alpha")};
        if (std::ranges::min(layer.channels) < 0) continue;
        layer.name = layer.prefix.substr(0, prefix.size() - 1);
        const std::string part_name(source.parts.size() > 1 ? spec.get_string_attribute("name") : "");
        if (!layer.name.starts_with(part_name)) layer.name = part_name + (prefix.empty() ? "" : ".") + layer.name;
        layers.push_back(layer);
    }
}

/// Higher for the names that Blender, Unreal, Nuke, Houdini and film renderers give the final picture, and lower for
/// passes that hold no radiance.
int likeness_to_final(const ColourLayer& layer) {
    const std::string name = lower_case(layer.name);
    const std::string last = name.substr(name.rfind('.') + 1);
    if (name.empty()) return 4;
    if (name == "composite.combined") return 3;
    for (const char* word : {"combined", "finalimage", "final", "beauty", "rgba", "rgb", "c", "ci", "composite"}) {
        if (last == word) return 2;
    }
    for (const char* word : {"scenecolor", "color", "colour", "lit", "image", "main", "radiance"}) {
        if (last == word) return 1;
    }
    for (const char* word : {"normal", "depth", "occlusion", "albedo", "crypto", "position", "motion", "basecolor"}) {
        if (name.find(word) != std::string::npos) return -1;
    }
    return last == "ao" ? -1 : 0;
}

std::string names_of_layers(const std::vector<ColourLayer>& layers) {
    std::vector<std::string> names;
    for (const ColourLayer& layer : layers) names.push_back(layer.name.empty() ? "RGB" : layer.name);
    return fmt::format("{:.300}", fmt::format("{}", fmt::join(names, ", ")));
}

ColourLayer layer_named(const ImageSource& source, const std::vector<ColourLayer>& layers, const std::string& wanted) {
    std::vector<ColourLayer> partly;
    for (const ColourLayer& layer : layers) {
        const std::string name = layer.name.empty() ? "rgb" : lower_case(layer.name);
        if (name == lower_case(wanted)) return layer;
        if (("." + name + ".").find("." + lower_case(wanted) + ".") != std::string::npos) partly.push_back(layer);
    }
    if (partly.size() == 1) return partly.front();
    source.fail(fmt::format("it has {} layer named '{}'. Its layers of colour are: {}",
                            partly.empty() ? "no" : "more than one", wanted, names_of_layers(layers)));
}

}  // namespace

std::optional<ColourLayer> choose_layer(ImageSource& source, const std::string& wanted, bool is_light) {
    std::vector<ColourLayer> layers;
    for (int part = 0; part < std::ssize(source.parts); ++part) add_layers_of_part(source, part, layers);
    if (!wanted.empty()) return layer_named(source, layers, wanted);
    if (layers.empty()) return std::nullopt;
    const auto best = std::ranges::max_element(layers, {}, likeness_to_final);
    const int likeness = likeness_to_final(*best);
    if (std::ranges::count(layers, likeness, likeness_to_final) > 1 || (is_light && likeness < 0)) {
        source.fail(fmt::format(
            "none of its layers is plainly the final picture: {}. For a capture, --layer picks one. Otherwise save it "
            "alone, as R, G and B",
            names_of_layers(layers)));
    }
    ColourLayer chosen = std::move(*best);
    layers.erase(best);
    if (!chosen.name.empty() && !layers.empty()) {
        source.warn(fmt::format("its layer {} is read. It also has {}. For a capture, --layer picks another",
                                chosen.name, names_of_layers(layers)));
    }
    return chosen;
}

}  // namespace airlight
