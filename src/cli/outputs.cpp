#include "cli/outputs.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "files/output_file.hpp"
#include "files/text_file.hpp"

namespace airlight::cli {

void add_outputs(CLI::App& app, std::vector<std::string>& files, const std::string& kinds) {
    app.add_option("-o,--output", files, kinds + ". It may repeat")->type_name("FILE")->allow_extra_args(false);
}

std::string ending_of(const std::string& file) { return lower_case(std::filesystem::path(file).extension().string()); }

void check_outputs(const std::vector<std::string>& files, const std::vector<std::string>& endings) {
    for (const std::string& file : files) {
        if (std::find(endings.begin(), endings.end(), ending_of(file)) == endings.end()) {
            throw Error(fmt::format("cannot write {}: its name must end in {}", file, fmt::join(endings, " or ")));
        }
        check_writable(file);
    }
}

std::vector<std::string> outputs_of_frame(const std::vector<std::string>& files, int frame, int frames) {
    std::vector<std::string> names;
    for (std::string name : files) {
        const std::size_t begin = name.find('#', name.rfind('/') + 1);
        if (begin != std::string::npos) {
            const std::size_t digits = name.find_first_not_of('#', begin) - begin;
            name.replace(begin, digits, fmt::format("{:0{}}", frame + 1, digits));
        }
        if (begin != std::string::npos || frame + 1 == frames) names.push_back(name);
    }
    return names;
}

void write_images(const Image& image, const std::vector<std::string>& files, double stops) {
    for (const std::string& file : files) {
        if (ending_of(file) == ".exr") {
            write_exr(image, file);
        } else {
            write_png(tone_map(image, automatic_exposure(image) * std::exp2(stops)), file);
        }
    }
}

}  // namespace airlight::cli
