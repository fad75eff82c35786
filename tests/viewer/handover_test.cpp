#include <atomic>
#include <cstdio>
#include <memory>
#include <vector>

#include "viewer/worker.hpp"

/// The viewer's hand-over under ThreadSanitizer, with its own pattern of use: a window that floods one worker with
/// requests, and passes its results on to another.
namespace {

using airlight::viewer::Worker;
using Numbers = std::shared_ptr<const std::vector<int>>;

void refine(const int& scene, Worker<int, Numbers>& worker) {
    while (!worker.outdated()) {
        worker.publish(std::make_shared<std::vector<int>>(64, scene));
        std::this_thread::yield();
    }
}

void add_up(const Numbers& numbers, Worker<Numbers, int>& worker) {
    int sum = 0;
    for (const int number : *numbers) sum += number;
    worker.publish(sum);
}

bool results_are_whole_and_in_order() {
    constexpr int last = 2000;
    Worker<int, Numbers> renderer(refine);
    Worker<Numbers, int> painter(add_up);
    for (int scene = 1, shown = 0; shown < 64 * last; ++scene) {
        if (scene <= last) renderer.request(scene);
        if (const std::optional<Numbers> image = renderer.take()) painter.request(*image);
        const int sum = painter.take().value_or(shown);
        if (sum % 64 != 0 || sum < shown) return false;
        shown = sum;
        std::this_thread::yield();
    }
    return renderer.stop_within(std::chrono::minutes(1));
}

bool work_that_cannot_stop_blocks_nobody() {
    std::atomic<int> stage = 0;
    Worker<int, int> stuck([&](const int&, Worker<int, int>&) {
        for (stage = 1; stage != 2;) std::this_thread::yield();
    });
    stuck.request(1);
    while (stage != 1) std::this_thread::yield();
    stuck.request(2);
    const bool as_expected = !stuck.take() && !stuck.stop_within(std::chrono::milliseconds(1));
    stage = 2;
    return as_expected;
}

}  // namespace

int main() {
    const bool passed = results_are_whole_and_in_order() && work_that_cannot_stop_blocks_nobody();
    std::puts(passed ? "the hand-over holds" : "the hand-over failed");
    return passed ? 0 : 1;
}
