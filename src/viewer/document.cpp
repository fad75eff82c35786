#include "viewer/document.hpp"

#include <utility>

#include <fmt/format.h>
#include <toml++/toml.h>

#include "airlight/error.hpp"
#include "scene/reading/reader.hpp"

namespace airlight::viewer {

Document::Document(std::filesystem::path file, std::vector<std::string> overrides)
    : file_(std::move(file)), command_line_(std::move(overrides)) {
    read_file();
    apply({});
}

void Document::read_file() {
    const std::string text = read_scene_text(file_);
    const Scene scene = parse_scene(text, command_line_, file_);
    resolved_ = to_toml(scene);
    // A date, a visibility or a placement would undo or refuse an edit of the key that it stands for.
    const bool as_written = !has_shorthands(text, command_line_);
    text_ = as_written ? text : resolved_;
    overrides_ = as_written ? command_line_ : std::vector<std::string>();
}

void Document::apply(const Edits& edits) {
    std::vector<std::string> all = overrides_;
    for (const auto& [key, value] : edits) all.push_back(fmt::format("{}={}", key, value));  // a table before its keys
    scene_ = std::make_shared<Scene>(parse_scene(text_, all, file_));
    edits_ = edits;
    message.clear();
}

void Document::edit(const Edits& edits) {
    Edits all = edits_;
    for (const auto& edit : edits) {
        std::erase_if(all, [&](const auto& older) { return older.first.starts_with(edit.first + "."); });
        all[edit.first] = edit.second;
    }
    try {
        apply(all);
    } catch (const Error& error) {
        message = error.what();
    }
}

void Document::reload() {
    try {
        const toml::table before = toml::parse(resolved_);
        read_file();
        const toml::table now = toml::parse(resolved_);
        std::erase_if(edits_,
                      [&](const auto& edit) { return !(before.at_path(edit.first) == now.at_path(edit.first)); });
        apply(edits_);
    } catch (const std::exception& error) {
        message = error.what();
    }
}

std::string FileWatch::stamp() const {
    std::error_code ignored;
    const auto of = [&](const std::filesystem::path& file) {
        return fmt::format("{} {} ", last_write_time(file, ignored).time_since_epoch().count(),
                           file_size(file, ignored));
    };
    std::string all = of(path_);
    for (const auto& entry : std::filesystem::directory_iterator(path_, ignored)) all += of(entry.path());
    return all;
}

bool FileWatch::changed() {
    const std::string now = stamp();
    const bool differs = std::exchange(stamp_, now) != now;
    return std::exchange(settling_, differs) && !differs;
}

}  // namespace airlight::viewer
