#include "viewer/readout.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace airlight::viewer {

std::vector<std::vector<std::string>> readout(const Session& session, double u, double v) {
    std::vector<std::vector<std::string>> rows;
    const auto add = [&](const std::string& name, const Image& image, const auto& cell) {
        const int x = std::clamp(static_cast<int>(u * image.width), 0, image.width - 1);
        const int y = std::clamp(static_cast<int>(v * image.height), 0, image.height - 1);
        if (rows.empty()) {
            rows.push_back({fmt::format("{}, {}", x, y)});
            for (const std::size_t c : shown_channels(image)) rows.back().push_back(image.channels[c]);
        }
        rows.push_back({name});
        for (const std::size_t c : shown_channels(image)) rows.back().push_back(cell(image, image.index(x, y, c)));
    };
    const auto plain = [](const Image& image, std::size_t i) { return fmt::format("{:.5g}", image.radiance[i]); };
    if (session.view == ViewKind::table) {
        if (session.realtime.tables.contains(session.table))
            add(session.table, *session.realtime.tables.at(session.table), plain);
        return rows;
    }
    if (session.realtime.image) add("real-time", *session.realtime.image, plain);
    if (!session.is_current(session.reference)) return rows;
    add("reference", *session.reference.image, [](const Image& image, std::size_t i) {
        return fmt::format("{:.5g} ± {:.3g}{}", image.radiance[i], image.error[i],
                           image.is_reliable(i / image.channels.size()) ? "" : " (unreliable)");
    });
    if (!session.comparable()) return rows;
    add("error", *session.reference.image, [&](const Image& truth, std::size_t i) {
        const double ratio = session.realtime.image->radiance[i] / truth.radiance[i];
        return truth.radiance[i] > 0 ? fmt::format("{:+.1f}% ± {:.1f}%", 100 * (ratio - 1),
                                                   100 * ratio * truth.error[i] / truth.radiance[i])
                                     : "";
    });
    return rows;
}

}  // namespace airlight::viewer
