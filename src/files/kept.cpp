#include "files/kept.hpp"

#include <list>
#include <mutex>
#include <string_view>
#include <unordered_map>

#include <tbb/task_group.h>

namespace airlight {
namespace {

class KeptStore {
public:
    std::shared_ptr<const void> find(std::string_view name) {
        const std::scoped_lock lock(mutex_);
        const auto found = by_name_.find(name);
        if (found == by_name_.end()) return nullptr;
        entries_.splice(entries_.begin(), entries_, found->second);
        return found->second->value;
    }

    void add(std::string name, const KeptValue& made) {
        const std::size_t bytes = made.bytes + name.capacity() + 2 * sizeof(Entry);  // one more for the index
        const std::scoped_lock lock(mutex_);
        if (bytes > most_kept_bytes || by_name_.contains(name)) return;
        shrink_to(most_kept_bytes - bytes);
        entries_.push_front({std::move(name), made.value, bytes});
        bytes_ += bytes;
        by_name_[entries_.front().name] = entries_.begin();
    }

    void clear() {
        const std::scoped_lock lock(mutex_);
        shrink_to(0);
    }

private:
    struct Entry {
        std::string name;
        std::shared_ptr<const void> value;
        std::size_t bytes;
    };

    void shrink_to(std::size_t bytes) {
        for (; bytes_ > bytes; entries_.pop_back()) {
            by_name_.erase(entries_.back().name);
            bytes_ -= entries_.back().bytes;
        }
    }

    std::mutex mutex_;
    std::list<Entry> entries_;  ///< The one that was used last comes first
    std::unordered_map<std::string_view, std::list<Entry>::iterator> by_name_;
    std::size_t bytes_ = 0;
};

KeptStore& kept_store() {
    static KeptStore store;
    return store;
}

}  // namespace

std::shared_ptr<const void> find_or_make(std::string name, const std::function<KeptValue()>& make) {
    if (std::shared_ptr<const void> found = kept_store().find(name)) return found;
    const KeptValue made = make();
    // In a task that has been cancelled, parallel loops return with their work undone.
    if (!tbb::is_current_task_group_canceling()) kept_store().add(std::move(name), made);
    return made.value;
}

void forget_kept() { kept_store().clear(); }

}  // namespace airlight
