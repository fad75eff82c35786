#include "suite/page.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include <fmt/format.h>

#include "analysis/capture.hpp"
#include "analysis/error_field.hpp"
#include "analysis/view_geometry.hpp"
#include "diagnosis/diagnosis_json.hpp"
#include "files/output_file.hpp"
#include "image/base64.hpp"

namespace airlight {
namespace {

/// Larger images are shown by the means of blocks of pixels. A value takes 11 bytes of the page.
constexpr int widest_shown = 640;
/// A scene that does not pass may take this share of the spare values that are left.
constexpr double share_of_spare = 0.25;

constexpr std::string_view page_html =
#include "report_html.inc"
    ;
constexpr std::string_view page_css =
#include "report_css.inc"
    ;
constexpr std::string_view page_js =
#include "report_js.inc"
    ;

/// The high bytes of each float, from the highest. Three keep five digits, and two keep two.
std::string encoded(const std::vector<float>& values, unsigned bytes) {
    std::string kept;
    for (const float value : values) {
        const std::uint32_t rounded = std::bit_cast<std::uint32_t>(value) + (1U << (31 - 8 * bytes));
        for (unsigned i = 0; i < bytes; ++i) kept += static_cast<char>(rounded >> (24 - 8 * i));
    }
    return to_base64(kept);
}

/// With no "<" in it, no name can end its script element.
std::string script_text(const Json& data) {
    std::string safe;
    for (const char c : data.dump(-1, ' ', true, Json::error_handler_t::replace)) {
        if (c == '<') {
            safe += "\\u003c";
        } else {
            safe += c;
        }
    }
    return safe;
}

int block_side(const Image& image, double most_values) {
    const int longest = std::max(image.width, image.height);
    const auto to_fit =
        static_cast<int>(std::ceil(std::sqrt(static_cast<double>(image.radiance.size()) / most_values)));
    return std::min(std::max((longest + widest_shown - 1) / widest_shown, to_fit), longest);
}

Json track_json(const char* title, const char* axis, const ViewGeometry::Track& track, int width, int side) {
    std::vector<int> pixels;
    std::vector<double> degrees;
    for (std::size_t i = 0; i < track.pixels.size(); ++i) {
        const int pixel = track.pixels[i] / width / side * ((width + side - 1) / side) + track.pixels[i] % width / side;
        if (!pixels.empty() && pixels.back() == pixel) continue;
        pixels.push_back(pixel);
        degrees.push_back(std::round(track.degrees[i] * 1e4) / 1e4);
    }
    return {{"title", title}, {"axis", axis}, {"pixels", pixels}, {"degrees", degrees}};
}

/// For each block, 1 if any of its pixels is unreliable in either image, plus 2 if any is ignored.
std::string flags_of_blocks(const Judged& judged, int side) {
    const int width = judged.reference.width;
    const int columns = (width + side - 1) / side;
    std::string blocks(static_cast<std::size_t>(columns) * ((judged.reference.height + side - 1) / side), 0);
    for (std::size_t pixel = 0; pixel < judged.reference.pixel_count(); ++pixel) {
        const bool is_reliable = judged.reference.is_reliable(pixel) && judged.test.is_reliable(pixel);
        char& flags = blocks[pixel / width / side * columns + pixel % width / side];
        flags = static_cast<char>(flags | (is_reliable ? 0 : 1) | (judged.ignored[pixel] != 0 ? 2 : 0));
    }
    return blocks;
}

Json tracks_of(const Image& reference, int side) {
    const std::optional<ViewGeometry> view = ViewGeometry::of(reference);
    if (!view) return Json::array();
    const ViewGeometry::Track through_sun = view->meridian(true);
    const bool sees_it = through_sun.pixels.size() >= 8;
    return {track_json("Along the horizon", "azimuth from the view's centre", view->horizon(), reference.width, side),
            track_json(sees_it ? "Along the sun's meridian" : "Along the view's meridian (the sun's is out of view)",
                       "elevation", sees_it ? through_sun : view->meridian(false), reference.width, side)};
}

}  // namespace

Page::Page(std::size_t scenes) : images_(scenes) {}

int Page::add_images(std::size_t scene, const Judged& judged, double exposure, double scale) {
    const double even_share = shared_values / static_cast<double>(images_.size());
    const bool passed = judged.result.finding == Finding::pass;
    const int side = block_side(judged.reference, even_share + (passed ? 0 : share_of_spare * spare_values_));
    const Image reference = shrunk(judged.reference, side);
    const Image test = shrunk(judged.test, side);
    spare_values_ -= std::clamp(static_cast<double>(reference.radiance.size()) - even_share, 0.0, spare_values_);
    std::vector<float> noise(reference.error.size());
    for (std::size_t i = 0; i < noise.size(); ++i) noise[i] = std::hypot(reference.error[i], test.error[i]);
    const Json images = {{"width", reference.width},
                         {"height", reference.height},
                         {"block", side},
                         {"exposure", exposure},
                         {"shown", shown_channels(reference)},
                         {"floors", error_floors(reference, test)},
                         {"scale", scale},
                         {"reference", encoded(reference.radiance, 3)},
                         {"test", encoded(test.radiance, 3)},
                         {"noise", encoded(noise, 2)},
                         {"flags", to_base64(flags_of_blocks(judged, side))},
                         {"tracks", tracks_of(judged.reference, side)}};
    images_.at(scene) =
        fmt::format("<script id=\"images-{}\" type=\"application/json\">{}</script>\n", scene, script_text(images));
    return side;
}

void Page::write(const SuiteResult& suite, const std::filesystem::path& file) const {
    Json data = {{"verdict", to_string(suite.finding)}, {"device", suite.device}, {"version", AIRLIGHT_VERSION}};
    for (const SceneResult& result : suite.scenes) {
        Json scene = json_of(result);
        scene.update({{"in_words", verdict_in_words(result)},
                      {"rank", static_cast<int>(result.finding)},
                      {"number", &result - suite.scenes.data()}});
        data["scenes"].push_back(std::move(scene));
    }
    if (suite.diagnosis && !suite.diagnosis->views.empty()) data["diagnosis"] = json_of(*suite.diagnosis);
    const std::string figures = script_text(data);
    std::vector<std::string_view> parts;
    std::string_view rest = page_html;
    const auto copy_up_to = [&](std::string_view mark) {
        parts.push_back(rest.substr(0, rest.find(mark)));
        rest.remove_prefix(parts.back().size() + mark.size());
    };
    copy_up_to("/*style*/");
    parts.push_back(page_css);
    copy_up_to("<!--images-->");
    parts.insert(parts.end(), images_.begin(), images_.end());
    copy_up_to("/*data*/");
    parts.emplace_back(figures);
    copy_up_to("/*script*/");
    parts.insert(parts.end(), {page_js, rest});
    write_parts(file, parts);
}

}  // namespace airlight
