#include "scene/earlier_work.hpp"

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "image/stored_image.hpp"
#include "scene/provenance.hpp"

namespace airlight {

namespace fs = std::filesystem;

Work::Work(const Metadata& header) {
    const Image holder{.metadata = header};
    render = header.contains("estimator") ? render_tag(header) : header_text(holder, "render");
    samples = header_number(holder, "samples", to_number(header_text(holder, "samples")).value_or(0));
}

Work work_in_image(const fs::path& file) {
    try {
        return Work(read_header(file));
    } catch (const Error&) {
        return {};
    }
}

fs::path path_aside(const fs::path& file, const std::string& render) {
    return fs::path(file).replace_extension(fmt::format("partial-{}{}", render, file.extension().string()));
}

fs::path place_for(const fs::path& file, const Work& work, bool reached_limit, Work (*work_in)(const fs::path&)) {
    for (const fs::path& place : {file, path_aside(file, work.render)}) {
        std::error_code ignored;
        if (!fs::exists(place, ignored)) return place;
        const Work earlier = work_in(place);
        if (earlier.render == work.render) return earlier.samples <= work.samples ? place : fs::path();
        if (reached_limit || place != file) return place;
    }
    return {};
}

void remove_aside(const fs::path& file, const Work& work, Work (*work_in)(const fs::path&)) {
    const fs::path aside = path_aside(file, work.render);
    std::error_code ignored;
    if (fs::exists(aside, ignored) && work_in(aside).samples <= work.samples) fs::remove(aside, ignored);
}

}  // namespace airlight
