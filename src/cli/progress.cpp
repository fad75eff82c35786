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

ProgressLine::ProgressLine(std::string label) : label_(std::move(label)), on_terminal_(errors_go_to_terminal()) {
    catch_interrupts(true);
}

ProgressLine::~ProgressLine() {
    if (on_terminal_) std::fputs("\r\033[K", stderr);
    if (!interrupted()) catch_interrupts(false);
}

Sampling ProgressLine::watch(Sampling sampling) const {
    sampling.on_progress = [this](const Progress& progress) {
        if (on_terminal_) {
            fmt::print(stderr, "\r\033[K{}: {:.0f}%, {}", label_, 100 * progress.fraction,
                       time_left(progress.seconds_left));
        }
        return !interrupted();
    };
    return sampling;
}

}  // namespace airlight::cli
