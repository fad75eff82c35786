#include "suite/page.hpp"

#include <cmath>

#include "analysis/capture.hpp"
#include "analysis/error_field.hpp"
#include "analysis/view_geometry.hpp"
#include "image/base64.hpp"

namespace airlight {
namespace {

/// Larger images are shown by the means of blocks of pixels.
constexpr int widest_shown = 640;

constexpr std::string_view page_html =
#include "report_html.inc"
    ;
constexpr std::string_view page_css =
#include "report_css.inc"
    ;
constexpr std::string_view page_js =
#include "report_js.inc"
    ;

std::string encoded(const std::vector<float>& values) {
    return to_base64({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(float)});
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

/// For each block, 1 if any of its pixels is unreliable in either image.
std::vector<float> unreliable_blocks(const Judged& judged, int side) {
    const int width = judged.reference.width;
    const int columns = (width + side - 1) / side;
    std::vector<float> blocks(static_cast<std::size_t>(columns) * ((judged.reference.height + side - 1) / side));
    for (std::size_t pixel = 0; pixel < judged.reference.pixel_count(); ++pixel) {
        if (!judged.reference.is_reliable(pixel) || !judged.test.is_reliable(pixel))
            blocks[pixel / width / side * columns + pixel % width / side] = 1;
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

void Page::add(const Judged& judged, double exposure) {
    Json scene = json_of(judged.result);
    scene["in_words"] = verdict_in_words(judged.result);
    scene["rank"] = static_cast<int>(judged.result.finding);
    if (judged.result.comparison) {
        const int side = (std::max(judged.reference.width, judged.reference.height) + widest_shown - 1) / widest_shown;
        const Image reference = shrunk(judged.reference, side);
        const Image test = shrunk(judged.test, side);
        std::vector<float> noise(reference.error.size());
        for (std::size_t i = 0; i < noise.size(); ++i) noise[i] = std::hypot(reference.error[i], test.error[i]);
        scene["images"] = {{"width", reference.width},
                           {"height", reference.height},
                           {"block", side},
                           {"exposure", exposure},
                           {"shown", shown_channels(reference)},
                           {"floors", error_floors(reference, test)},
                           {"scale", difference_scale(*judged.result.comparison)},
                           {"reference", encoded(reference.radiance)},
                           {"test", encoded(test.radiance)},
                           {"noise", encoded(noise)},
                           {"unreliable", encoded(unreliable_blocks(judged, side))},
                           {"tracks", tracks_of(judged.reference, side)}};
    }
    scenes_.push_back(std::move(scene));
}

/// With no "<" in the data, no name can end its script element.
std::string Page::html(const SuiteResult& suite) const {
    const Json data = {{"verdict", to_string(suite.finding)},
                       {"device", suite.device},
                       {"version", AIRLIGHT_VERSION},
                       {"scenes", scenes_}};
    std::string safe;
    for (const char c : data.dump(-1, ' ', true, Json::error_handler_t::replace)) {
        if (c == '<') {
            safe += "\\u003c";
        } else {
            safe += c;
        }
    }
    std::string page(page_html);
    for (const auto& [mark, text] : {std::pair("/*style*/", page_css), {"/*script*/", page_js}, {"/*data*/", safe}}) {
        page.replace(page.find(mark), std::string_view(mark).size(), text);
    }
    return page;
}

}  // namespace airlight
