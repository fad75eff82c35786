#include "cli/outputs.hpp"

#include <algorithm>
#include <cmath>
#include <future>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "cli/reporting.hpp"
#include "files/output_file.hpp"
#include "files/signals.hpp"
#include "files/text_file.hpp"
#include "image/stored_image.hpp"
#include "scene/earlier_work.hpp"

namespace airlight::cli {
namespace {

namespace fs = std::filesystem;

/// None if the image is not worth writing. A run that had all the samples that it asked for replaces anything.
fs::path place_of(const Image& image, const Work& work, const fs::path& file) {
    const std::string stop = header_text(image, "stopped_by");
    if (stop != "interrupt" && stop != "time") return file;
    fs::path place = place_for(file, work, stop == "time", work_in_image);
    if (place.empty()) {
        warn({fmt::format("{} is not replaced, since this render has been further before", file.string())});
    } else if (place != file) {
        warn({fmt::format("{} holds other work, so what there is of this render is in {}", file.string(),
                          place.string())});
    }
    return place;
}

}  // namespace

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

/// Each is written on a thread of its own.
std::vector<std::string> write_images(const Image& image, const std::vector<std::string>& files,
                                      const std::function<Picture()>& draw) {
    const SignalHold hold;
    const Work work(image.metadata);
    std::vector<std::string> written;
    std::vector<std::future<void>> writings;
    for (const fs::path file : files) {
        const fs::path place = place_of(image, work, file);
        if (place.empty()) continue;
        written.push_back(place.string());
        writings.push_back(std::async(std::launch::async, [&, file, place] {
            if (extension_of(file) == ".exr") {
                write_exr(image, place);
            } else {
                write_stored_png(draw(), work.render.empty() ? Metadata() : work.header(), place);
            }
            if (place == file && !work.render.empty()) remove_aside(file, work, work_in_image);
        }));
    }
    for (std::future<void>& writing : writings) writing.get();
    return written;
}

std::vector<std::string> write_images(const Image& image, const std::vector<std::string>& files, double stops) {
    return write_images(image, files, [&] { return tone_map(image, automatic_exposure(image) * std::exp2(stops)); });
}

}  // namespace airlight::cli
