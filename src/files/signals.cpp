#include "files/signals.hpp"

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <exception>

namespace airlight {
namespace {

/// `timeout` and some shells send one signal twice in quick succession, and that must not cost the image.
constexpr long long echo_milliseconds = 1000;

// These are global because a signal's handler can reach nothing else.
std::atomic<int> holds = 0;
std::atomic<int> first_signal = 0;
std::atomic<long long> first_signal_at = 0;

}  // namespace

SignalHold::SignalHold(From from) {
    if (from == From::now) take();
}

/// An error that is on its way out is left to be told first.
SignalHold::~SignalHold() {
    if (!taken_ || --holds > 0 || first_signal == 0 || std::uncaught_exceptions() > 0) return;
    std::fflush(nullptr);
    std::_Exit(status_after_signal());
}

void SignalHold::take() {
    if (!taken_.exchange(true)) ++holds;
}

bool interrupted() {
    static std::atomic<bool> told = false;
    if (first_signal != 0 && !told.exchange(true)) ++holds;
    return told;
}

int status_after_signal() { return first_signal != 0 ? 128 + first_signal : 0; }

/// Only Ctrl-C can insist. A terminal that closes, or a farm's scheduler, may well send several signals in a row.
void note_signal(int number, long long milliseconds) {
    long long first_at = 0;
    const bool is_first = first_signal_at.compare_exchange_strong(first_at, milliseconds + 1);
    if (is_first) first_signal = number;
    const bool insists = !is_first && number == SIGINT && milliseconds - first_at >= echo_milliseconds;
    if (holds == 0 || insists) std::_Exit(128 + number);
}

}  // namespace airlight
