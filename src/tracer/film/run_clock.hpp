#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <mutex>

#include "airlight/reference.hpp"
#include "math/constants.hpp"

namespace airlight {

/// Watches a run's time limit, and reports its progress. Any thread may call it.
class RunClock {
public:
    /// `spent` is the part of the time limit that goes on setting up and saving. Sampling still gets a moment, however
    /// long that was.
    RunClock(const Sampling& sampling, double spent) : sampling_(sampling) {
        constexpr double least_seconds = 0.5;
        constexpr double overtime = 0.75;
        if (!sampling.seconds) return;
        limit_ = std::max(*sampling.seconds - spent, std::min(*sampling.seconds, least_seconds));
        if (!sampling.covers_image) limit_to_cover_ = std::max(limit_, *sampling.seconds - spent + overtime);
    }

    /// The first samples of each pixel may run a little over the limit, since an image with gaps is of so much less
    /// use.
    void set_covering(bool covering) { covering_ = covering; }

    double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
    bool stopped() const { return (covering_ ? out_of_overtime_ : out_of_time_) || interrupted_; }
    /// Whether work should pause, as of the last call of `keep_going`.
    bool pause_due() const { return pause_due_; }
    void pause_after(double interval) {
        next_pause_ = seconds() + interval;
        pause_due_ = false;
    }

    bool interrupted() const { return interrupted_; }

    void count(std::uint64_t samples) { done_.fetch_add(samples, std::memory_order_relaxed); }

    bool has_counted() const { return done_ > 0; }

    /// Says how many more samples the run is now expected to take.
    void expect(double samples) { planned_ = static_cast<double>(done_) + samples; }

    bool keep_going() {
        const double now = seconds();
        if (now >= limit_) out_of_time_ = true;
        if (now >= limit_to_cover_) out_of_overtime_ = true;
        if (now >= next_pause_) pause_due_ = true;
        if (sampling_.on_progress && now >= next_report_) report(now);
        return !stopped();
    }

private:
    using Clock = std::chrono::steady_clock;

    void report(double now) {
        const std::unique_lock lock(reporting_, std::try_to_lock);
        if (!lock) return;
        next_report_ = now + 0.1;
        const auto done = static_cast<double>(done_);
        const double by_samples = done > 0 ? now * std::max(planned_ / done - 1, 0.0) : infinity;
        const double left = std::clamp(limit_ - now, 0.0, by_samples);
        if (!sampling_.on_progress({now > 0 ? now / (now + left) : 0, now, left})) interrupted_ = true;
    }

    const Sampling& sampling_;
    Clock::time_point start_ = Clock::now();
    double limit_ = infinity;
    double limit_to_cover_ = infinity;
    bool covering_ = false;
    double next_pause_ = infinity;
    std::atomic<bool> pause_due_ = false;
    std::mutex reporting_;
    std::atomic<double> next_report_ = 0;
    std::atomic<double> planned_ = infinity;
    std::atomic<bool> out_of_time_ = false;
    std::atomic<bool> out_of_overtime_ = false;
    std::atomic<bool> interrupted_ = false;
    alignas(64) std::atomic<std::uint64_t> done_ = 0;  // on its own cache line, since every thread writes it
};

}  // namespace airlight
