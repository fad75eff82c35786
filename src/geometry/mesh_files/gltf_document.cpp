#include "geometry/mesh_files/gltf_document.hpp"

#include <fmt/format.h>

#include "files/binary.hpp"
#include "files/text_file.hpp"
#include "image/base64.hpp"
#include "scene/named_files.hpp"

namespace airlight::gltf {
namespace {

enum ComponentType : std::uint16_t { int8 = 5120, uint8, int16, uint16, uint32 = 5125, float32 };

std::size_t component_size(int type) {
    if (type < int8 || type > float32 || type == 5124) damaged("an accessor has an unknown componentType");
    return type >= uint32 ? 4 : (type >= int16 ? 2 : 1);
}

double component_at(std::string_view bytes, std::uint64_t offset, int type) {
    switch (type) {
        case int8:
            return number_at<std::int8_t>(bytes, offset);
        case uint8:
            return number_at<std::uint8_t>(bytes, offset);
        case int16:
            return number_at<std::int16_t>(bytes, offset);
        case uint16:
            return number_at<std::uint16_t>(bytes, offset);
        case uint32:
            return number_at<std::uint32_t>(bytes, offset);
        default:
            return number_at<float>(bytes, offset);
    }
}

std::size_t components_in(const Json& accessor) {
    const std::map<std::string, std::size_t> counts = {
        {"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4}, {"MAT4", 16}};
    const auto found = counts.find(accessor.at("type").get<std::string>());
    return found == counts.end() ? 0 : found->second;
}

/// A count, an offset or an index.
std::uint64_t whole_number(const Json& value) {
    const auto number = value.get<double>();
    if (!(number >= 0 && number < 0x1p32)) damaged(fmt::format("{} is no count, offset or index", number));
    return static_cast<std::uint64_t>(number);
}

std::uint64_t whole_member(const Json& object, const char* name) {
    return object.contains(name) ? whole_number(object[name]) : 0;
}

}  // namespace

const Json& member(const Json& object, const char* name) {
    static const Json nothing = Json::object();
    return object.contains(name) ? object[name] : nothing;
}

const Json& extension(const Json& object, const char* name) { return member(member(object, "extensions"), name); }

void damaged(const std::string& why) { throw Error("it is damaged: " + why); }

double normaliser_of(const Json& accessor) {
    const std::uint64_t type = whole_member(accessor, "componentType");
    if (!accessor.value("normalized", false) || type < int8 || type > uint16) return 1;
    return std::array{127, 255, 32767, 65535}.at(type - int8);
}

Document::Document(const std::filesystem::path& file) : folder_(file.parent_path()), bytes_(read_bytes(file)) {
    if (bytes_.starts_with("\xff\xfe") || bytes_.starts_with("\xfe\xff")) bytes_ = read_text(file);
    std::string_view text = bytes_;
    if (bytes_.starts_with("glTF") && number_at<std::uint32_t>(bytes_, 4) == 1) {
        text = R"({"asset": {"version": "1"}})";  // its container differs too
    } else if (bytes_.starts_with("glTF")) {
        const std::string_view whole = bytes_at(bytes_, 0, number_at<std::uint32_t>(bytes_, 8));
        text = bytes_at(whole, 20, number_at<std::uint32_t>(whole, 12));
        const std::size_t next = 20 + text.size();
        if (whole.size() >= next + 8 && whole.substr(next + 4, 3) == "BIN")
            binary_chunk_ = bytes_at(whole, next + 8, number_at<std::uint32_t>(whole, next));
    }
    root = Json::parse(text.substr(0, text.find('\0')));
}

const Json& Document::item(const char* list, const Json& index) const {
    const Json& items = member(root, list);
    if (!items.is_array() || whole_number(index) >= items.size())
        damaged(fmt::format("it has no {}[{}]", list, whole_number(index)));
    return items[whole_number(index)];
}

std::string Document::fetch(const std::string& uri) const {
    if (uri.starts_with("data:")) return from_base64(std::string_view(uri).substr(uri.find(',') + 1));
    const std::filesystem::path file = find_named_file(folder_, uri);
    check_readable(file);
    if (!std::filesystem::is_regular_file(file)) throw Error(file.string() + " is not a regular file");
    return read_bytes(file);
}

std::string_view Document::buffer(const Json& index) {
    const Json& source = item("buffers", index);
    if (!source.contains("uri")) return binary_chunk_;
    const auto [entry, is_new] = buffers_.try_emplace(whole_number(index));
    if (is_new) entry->second = fetch(source["uri"].get<std::string>());
    return entry->second;
}

std::string_view Document::buffer_view(const Json& index) {
    const auto range = [&](const Json& view) {
        return bytes_at(buffer(view.at("buffer")), whole_member(view, "byteOffset"), whole_member(view, "byteLength"));
    };
    const Json& view = item("bufferViews", index);
    const Json& compressed = extension(view, "EXT_meshopt_compression");
    if (compressed.empty()) return range(view);
    const auto [entry, is_new] = decoded_views_.try_emplace(whole_number(index));
    if (is_new) entry->second = decode_meshopt(range(compressed), compressed);
    return entry->second;
}

Bitmap Document::image(const Json& index) {
    const Json& source = item("images", index);
    const std::string name = fmt::format("its image {}", whole_number(index));
    if (source.contains("bufferView")) return decode_bitmap(buffer_view(source["bufferView"]), name);
    const auto uri = source.at("uri").get<std::string>();
    return uri.starts_with("data:") ? decode_bitmap(fetch(uri), name) : read_bitmap(find_named_file(folder_, uri));
}

template <class T>
std::vector<T> Document::elements(const Json& accessor, std::size_t components) {
    constexpr std::size_t most_without_view = 1U << 24U;
    const auto type = static_cast<int>(whole_member(accessor, "componentType") % 65536);
    const std::size_t size = component_size(type);
    const std::size_t element_size = size * components_in(accessor);
    if (components_in(accessor) < components ||
        (std::is_integral_v<T> && (type == float32 || type == int8 || type == int16)))
        damaged("an accessor has the wrong type for its use");
    const std::size_t count = whole_member(accessor, "count");
    const double normaliser = std::is_integral_v<T> ? 1 : normaliser_of(accessor);
    const auto start_of = [&](const Json& user) {
        const std::string_view bytes = buffer_view(user.at("bufferView"));
        return bytes_at(bytes, whole_member(user, "byteOffset"), bytes.size() - whole_member(user, "byteOffset"));
    };
    const bool has_view = accessor.contains("bufferView");
    const std::string_view bytes = has_view ? start_of(accessor) : "";
    if (count > (has_view ? bytes.size() / element_size : most_without_view))
        damaged("an accessor reaches past its bytes");

    std::vector<T> values(count * components);
    const auto copy = [&](std::string_view from, std::uint64_t offset, std::size_t element) {
        for (std::size_t c = 0; c < components; ++c) {
            const double value = component_at(from, offset + c * size, type) / normaliser;
            values[element * components + c] = static_cast<T>(normaliser > 1 ? std::max(value, -1.0) : value);
        }
    };
    if (has_view) {
        const std::size_t stride = whole_member(item("bufferViews", accessor["bufferView"]), "byteStride");
        for (std::size_t i = 0; i < count; ++i) copy(bytes, i * std::max(stride, element_size), i);
    }
    if (!accessor.contains("sparse")) return values;
    const Json& sparse = accessor["sparse"];
    const std::string_view places = start_of(sparse.at("indices"));
    const std::string_view changed = start_of(sparse.at("values"));
    const auto place_type = static_cast<int>(whole_member(sparse["indices"], "componentType") % 65536);
    for (std::size_t i = 0; i < whole_member(sparse, "count"); ++i) {
        const double element = component_at(places, i * component_size(place_type), place_type);
        if (!(element >= 0 && element < static_cast<double>(count)))
            damaged("a sparse accessor's index is out of range");
        copy(changed, i * element_size, static_cast<std::size_t>(element));
    }
    return values;
}

std::vector<float> Document::floats(const Json& accessor, std::size_t components) {
    return elements<float>(item("accessors", accessor), components);
}

std::vector<std::uint32_t> Document::indices(const Json& accessor) {
    return elements<std::uint32_t>(item("accessors", accessor), 1);
}

}  // namespace airlight::gltf
