#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

namespace airlight::viewer {

/// A thread that works on the latest request, and leaves its latest result. This is all that the viewer's threads
/// share: requests and results are values, or pointers to what never changes again.
template <class Request, class Result>
class Worker {
public:
    /// The work may publish any number of results, and should return once it is outdated. It must not throw.
    using Work = std::function<void(const Request&, Worker&)>;

    explicit Worker(Work work) : thread_([this, task = std::move(work)] { serve(task); }) {}
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;
    ~Worker() {
        stop_within(std::chrono::seconds(0));
        thread_.join();
    }

    /// It takes the place of any that has not been begun. None of these four waits for the work.
    void request(Request wanted) {
        const std::scoped_lock lock(mutex_);
        request_ = std::move(wanted);
        changed_.notify_all();
    }
    std::optional<Result> take() {
        const std::scoped_lock lock(mutex_);
        return std::exchange(result_, std::nullopt);
    }
    void publish(Result result) {
        const std::scoped_lock lock(mutex_);
        result_ = std::move(result);
    }
    bool outdated() {
        const std::scoped_lock lock(mutex_);
        return stopping_ || request_.has_value();
    }

    /// Whether the thread has ended by then.
    bool stop_within(std::chrono::milliseconds patience) {
        std::unique_lock lock(mutex_);
        stopping_ = true;
        changed_.notify_all();
        return changed_.wait_for(lock, patience, [this] { return ended_; });
    }

private:
    void serve(const Work& work) {
        std::unique_lock lock(mutex_);
        while (true) {
            changed_.wait(lock, [this] { return stopping_ || request_.has_value(); });
            if (stopping_ || !request_) break;
            const Request begun = std::move(*request_);
            request_.reset();
            lock.unlock();
            work(begun, *this);
            lock.lock();
        }
        ended_ = true;
        changed_.notify_all();
    }

    std::mutex mutex_;
    std::condition_variable changed_;
    std::optional<Request> request_;
    std::optional<Result> result_;
    bool stopping_ = false;
    bool ended_ = false;
    std::thread thread_;  ///< Last, so that it starts when the rest is ready
};

}  // namespace airlight::viewer
