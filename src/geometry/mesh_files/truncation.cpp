#include "geometry/mesh_files/truncation.hpp"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <sstream>
#include <vector>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"

namespace airlight {
namespace {

std::vector<std::string> words_of(const std::string& line) {
    std::istringstream stream(line);
    return {std::istream_iterator<std::string>(stream), {}};
}

/// Sizes in bytes. A list is a count and then that many values.
struct PlyProperty {
    int count_size = 0;
    int value_size = 0;
};

struct PlyElement {
    std::string name;
    unsigned long long count = 0;
    std::vector<PlyProperty> properties;
};

int ply_size(const std::string& type) {
    if (type.ends_with("char") || type.ends_with("8")) return 1;
    if (type.ends_with("short") || type.ends_with("16")) return 2;
    return type == "double" || type == "float64" ? 8 : 4;
}

/// Steps over one property, and says whether it was all there.
bool skip_property(std::istream& in, PlyProperty property, const std::string& encoding) {
    if (encoding == "ascii") {
        long long count = 1;
        if (property.count_size > 0) in >> count;
        for (std::string word; count > 0 && in >> word;) --count;
        return !in.fail();
    }
    unsigned long long count = property.count_size > 0 ? 0 : 1;
    for (int i = 0; i < property.count_size; ++i) {
        const auto byte = static_cast<unsigned long long>(in.get()) & 0xffU;
        count |= byte << 8U * (encoding == "binary_big_endian" ? property.count_size - 1 - i : i);
    }
    const auto bytes = static_cast<std::streamsize>(std::min(count, 1ULL << 40U)) * property.value_size;
    return in.good() && in.ignore(bytes).gcount() == bytes;
}

std::vector<std::string> check_ply(std::istream& in) {
    std::vector<std::string> dropped;
    std::string encoding;
    std::vector<PlyElement> elements;
    for (std::string line; !line.starts_with("end_header");) {
        if (!std::getline(in, line)) throw Error("it ends within its header");
        const std::vector<std::string> words = words_of(line);
        if (words.size() < 3) continue;
        if (words[0] == "format") encoding = words[1];
        if (words[0] == "element") elements.push_back({words[1], std::strtoull(words[2].c_str(), nullptr, 10)});
        if (words[0] != "property" || elements.empty()) continue;
        if (elements.back().name == "face" && words.back().ends_with("red"))
            dropped.emplace_back("the colours of faces");
        if (words.back() == "texcoord") dropped.emplace_back("the seams in the faces' texture coordinates");
        if (words.back() == "texnumber") dropped.emplace_back("any textures after the first");
        const bool list = words[1] == "list" && words.size() > 3;
        elements.back().properties.push_back({list ? ply_size(words[2]) : 0, ply_size(words[list ? 3 : 1])});
    }
    for (const PlyElement& element : elements) {
        for (unsigned long long i = 0; i < element.count && !element.properties.empty(); ++i) {
            for (const PlyProperty property : element.properties) {
                if (skip_property(in, property, encoding)) continue;
                throw Error(fmt::format("it is cut short, at {} {} of {}", element.name, i + 1, element.count));
            }
        }
    }
    return dropped;
}

void check_obj(std::istream& in) {
    in.seekg(0, std::ios::end);
    in.seekg(std::max<std::streamoff>(in.tellg() - std::streamoff{4096}, 0));
    const std::string tail(std::istreambuf_iterator<char>(in), {});
    const std::vector<std::string> last = words_of(tail.substr(tail.find_last_of("\r\n") + 1));
    if (last.empty() || (last[0] != "f" && last[0] != "v")) return;
    const auto slashes = [](const std::string& word) { return std::count(word.begin(), word.end(), '/'); };
    if (last.size() < 4 || last.back().back() == '/' || slashes(last.back()) < slashes(last[1])) {
        throw Error("it is cut short within its last line");
    }
}

}  // namespace

bool needs_decoding(const std::filesystem::path& file) {
    const std::string start = read_start(file, 16);
    return start.starts_with("\xef\xbb") || start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff") ||
           start == "ply\rformat ascii";
}

std::vector<std::string> check_not_cut_short(const std::filesystem::path& file) {
    const std::string format = extension_of(file);
    if (format != ".ply" && format != ".obj") return {};
    std::ifstream bytes(file, std::ios::binary);
    const bool decoded = needs_decoding(file);
    std::istringstream text(decoded ? read_text(file) : "");
    std::istream& in = decoded ? static_cast<std::istream&>(text) : bytes;
    if (format == ".ply") return check_ply(in);
    check_obj(in);
    return {};
}

}  // namespace airlight
