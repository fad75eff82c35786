#include "cli/progress.hpp"

#include <cmath>
#include <utility>

#include <fmt/format.h>

namespace airlight::cli {
namespace {

std::string time_left(double seconds) {
    if (!(seconds < 1e9)) return "time left unknown";
    const long long whole = std::llround(std::ceil(seconds));
    if (whole < 60) return fmt::format("{} s left", whole);
    if (whole < 3600) return fmt::format("{} min {:02} s left", whole / 60, whole % 60);
    return fmt::format("{} h {:02} min left", whole / 3600, whole / 60 % 60);
}

}  // namespace

ProgressLine::ProgressLine(std::string label) : label_(std::move(label)), on_terminal_(errors_go_to_terminal()) {}

ProgressLine::~ProgressLine() {
    if (on_terminal_) std::fputs("\r\033[K", stderr);
}

Sampling ProgressLine::watch(Sampling sampling) const {
    sampling.on_progress = [this](const Progress& progress) {
        if (on_terminal_) {  // which may have closed, and that must not cost the work
            std::fprintf(stderr, "\r\033[K%s: %.0f%%, %s", label_.c_str(), 100 * progress.fraction,
                         time_left(progress.seconds_left).c_str());
        }
        return !interrupted();
    };
    return sampling;
}

}  // namespace airlight::cli
