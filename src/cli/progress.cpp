#include "cli/progress.hpp"

#include <unistd.h>

#include <atomic>
#include <cmath>
#include <ctime>
#include <utility>

#include <fmt/format.h>

namespace airlight::cli {
namespace {

/// When the first signal came, in milliseconds, or 0. It is global because a signal handler can reach nothing else.
std::atomic<long long> signalled_at = 0;

/// `timeout` and some shells send one signal twice in quick succession, and that must not cost the image.
void on_signal(int number) {
    timespec now{};
    clock_gettime(CLOCK_MONOTONIC, &now);
    const long long milliseconds = 1000LL * now.tv_sec + now.tv_nsec / 1'000'000 + 1;
    long long first = 0;
    if (signalled_at.compare_exchange_strong(first, milliseconds) || milliseconds - first < 1000) return;
    std::signal(number, SIG_DFL);
    std::raise(number);
}

void handle_signals(void (*handler)(int)) {
    std::signal(SIGINT, handler);
    std::signal(SIGTERM, handler);
}

std::string time_left(double seconds) {
    if (!(seconds < 1e9)) return "time left unknown";
    const long long whole = std::llround(std::ceil(seconds));
    if (whole < 60) return fmt::format("{} s left", whole);
    if (whole < 3600) return fmt::format("{} min {:02} s left", whole / 60, whole % 60);
    return fmt::format("{} h {:02} min left", whole / 3600, whole / 60 % 60);
}

}  // namespace

bool interrupted() { return signalled_at != 0; }

ProgressLine::ProgressLine(std::string label) : label_(std::move(label)), on_terminal_(isatty(STDERR_FILENO) != 0) {
    handle_signals(on_signal);
}

ProgressLine::~ProgressLine() {
    if (on_terminal_) std::fputs("\r\033[K", stderr);
    if (!interrupted()) handle_signals(SIG_DFL);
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
