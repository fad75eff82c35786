#include "scene/named_files.hpp"

#include <algorithm>
#include <ctime>
#include <fstream>
#include <functional>
#include <map>
#include <mutex>
#include <vector>

#include <nlohmann/json.hpp>

#include "airlight/scene.hpp"
#include "files/binary.hpp"
#include "files/checksum.hpp"
#include "files/system.hpp"
#include "files/text_file.hpp"
#include "scene/writing/writer.hpp"

namespace airlight {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t longest_name = 4096;
/// A file system's clock may tick this seldom, so a younger file could change again and keep its times.
constexpr std::time_t settling_seconds = 2;

std::vector<std::string_view> rests_of_lines(std::string_view text, std::string_view searched, std::string_view word) {
    std::vector<std::string_view> rests;
    for (std::size_t at = searched.find(word); at != std::string_view::npos; at = searched.find(word, at + 1)) {
        const std::string_view rest = text.substr(at + word.size(), longest_name);
        rests.push_back(trim(rest.substr(0, rest.find_first_of("\r\n"))));
    }
    return rests;
}

/// They are searched for, since parsing the whole would take seconds if the buffers are embedded.
std::vector<std::string> gltf_names(std::string_view text) {
    constexpr std::string_view key = "\"uri\"";
    std::vector<std::string> names;
    for (std::size_t at = text.find(key); at != std::string_view::npos; at = text.find(key, at + 1)) {
        std::string_view rest = text.substr(at + key.size(), longest_name);
        rest.remove_prefix(std::min(rest.find('"'), rest.size()));
        const auto name = nlohmann::json::parse(rest.substr(0, rest.find('"', 1) + 1), nullptr, false);
        if (name.is_string()) names.push_back(name.get<std::string>());
    }
    return names;
}

/// Options may stand before a name, which may have spaces in it. So each tail of the line is tried.
std::vector<std::string> material_names(std::string_view text) {
    std::vector<std::string> names;
    for (const char* word : {"map_kd", "map_ke", "map_d", "map_pr", "map_pm"}) {
        for (std::string_view rest : rests_of_lines(text, lower_case(text), word)) {
            for (; !rest.empty(); rest = trim(rest.substr(std::min(rest.find_first_of(" \t"), rest.size()))))
                names.emplace_back(rest);
        }
    }
    return names;
}

/// A binary FBX follows the key with "S" and a length. A text one has it in quotes.
std::vector<std::string> fbx_names(std::string_view text) {
    constexpr std::string_view key = "RelativeFilename";
    std::vector<std::string> names;
    for (std::size_t at = text.find(key); at != std::string_view::npos; at = text.find(key, at + 1)) {
        const std::string_view rest = text.substr(at + key.size(), longest_name);
        const std::size_t quote = rest.find('"') + 1;
        const bool is_binary = rest.size() > 5 && rest[0] == 'S';
        names.emplace_back(is_binary ? rest.substr(5, number_at<std::uint32_t>(rest, 1))
                                     : rest.substr(quote, rest.find('"', quote) - quote));
    }
    return names;
}

/// Some may be of no file, which does no harm.
std::vector<std::string> names_in(const fs::path& file) {
    const std::string format = lower_case(file.extension().string());
    const bool gltf = format == ".gltf" || format == ".glb";
    if (format == ".fbx") return fbx_names(read_bytes(file));
    if (!gltf && format != ".obj" && format != ".mtl" && format != ".ply") return {};
    std::string text = read_bytes(file);
    if (text.starts_with("\xff\xfe") || text.starts_with("\xfe\xff")) text = read_text(file);
    if (gltf) return gltf_names(text);
    if (format == ".mtl") return material_names(text);
    const std::vector<std::string_view> rests = rests_of_lines(text, text, format == ".obj" ? "mtllib" : "TextureFile");
    std::vector<std::string> names(rests.begin(), rests.end());
    if (format == ".obj" && !names.empty()) names.push_back(file.stem().string() + ".mtl");  // Assimp's fallback
    return names;
}

struct Digest {
    FileStamp stamp;
    std::string hash;
    std::vector<std::string> names;
};

/// Empty, unless it is of an ordinary file that can be read.
Digest digest_of(const fs::path& file) {
    const std::optional<FileStamp> stamp = stamp_of(file);
    if (!stamp) return {};
    Digest digest{*stamp};
    const bool settled = std::time(nullptr) > stamp->changed_s + settling_seconds;

    static std::mutex mutex;
    static std::map<fs::path, Digest> known;
    const std::scoped_lock lock(mutex);
    if (const auto old = known.find(file); old != known.end() && old->second.stamp == digest.stamp) return old->second;

    std::ifstream stream(file, std::ios::binary);
    if (!stream) return {};
    Checksum sum;
    std::string chunk(1U << 16U, 0);
    while (stream.read(chunk.data(), std::ssize(chunk)).gcount() > 0)
        sum.add({chunk.data(), static_cast<std::size_t>(stream.gcount())});
    digest.hash = sum.hex();
    digest.names = names_in(file);
    if (settled) known[file] = digest;
    return digest;
}

/// Visits a file, those that it names, and those that they name.
void for_each_reached(const fs::path& file, const std::function<void(const fs::path&, const Digest&)>& visit) {
    const auto reach = [&](const fs::path& one) {
        const Digest digest = digest_of(one);
        visit(one, digest);
        return digest.names;
    };
    for (const std::string& name : reach(file)) {
        for (const std::string& texture : reach(find_named_file(file.parent_path(), name)))
            reach(find_named_file(file.parent_path(), texture));
    }
}

}  // namespace

fs::path find_named_file(const fs::path& folder, std::string name) {
    std::replace(name.begin(), name.end(), '\\', '/');
    std::string decoded;
    for (std::size_t i = 0; i < name.size(); ++i) {
        const bool escape = name[i] == '%' && i + 2 < name.size();
        decoded += escape ? static_cast<char>(std::strtol(name.substr(i + 1, 2).c_str(), nullptr, 16)) : name[i];
        i += escape ? 2 : 0;
    }
    std::error_code ignored;
    for (const auto& path : {folder / name, folder / decoded, folder / fs::path(name).filename()}) {
        if (fs::exists(path, ignored)) return path;
    }
    return folder / name;
}

std::string contents_hash(const fs::path& file) {
    Checksum sum;
    for_each_reached(file, [&](const fs::path&, const Digest& digest) { sum.add(digest.hash); });
    return sum.hex();
}

std::vector<fs::path> input_files(const Scene& scene) {
    std::vector<fs::path> files = paths_in(scene);
    files.insert(files.end(), scene.sources.begin(), scene.sources.end());
    for (const Mesh& mesh : scene.meshes) {
        if (mesh.type == Mesh::Type::file)
            for_each_reached(mesh.file, [&](const fs::path& file, const Digest&) { files.push_back(file); });
    }
    std::error_code none;
    for (const fs::directory_entry& entry : fs::directory_iterator(scene.realtime.baked, none))
        files.push_back(entry.path());
    return files;
}

}  // namespace airlight
