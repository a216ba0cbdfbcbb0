#include "workbench/jobs.h"

#include <algorithm>
#include <functional>

namespace xq::workbench {
namespace {

constexpr std::chrono::minutes longest_neglect(5);
constexpr std::size_t most_open_results = 8;

}  // namespace

std::shared_ptr<Job> Jobs::named(const std::string& name) {
    const std::lock_guard lock(mutex_);
    Entry& entry = entries_[name];
    entry.last_used = Clock::now();
    if (is_closing_)
        entry.job->stop = true;
    return entry.job;
}

void Jobs::forget(const std::string& name) {
    const std::lock_guard lock(mutex_);
    entries_.erase(name);
}

void Jobs::cancel(const std::string& name) {
    const std::shared_ptr<Job> job = named(name);
    job->stop = true;
    const std::lock_guard turn(job->turn);
    job->pager.reset();
}

void Jobs::cancel_all() {
    const std::lock_guard lock(mutex_);
    is_closing_ = true;
    for (auto& [name, entry] : entries_)
        entry.job->stop = true;
}

void Jobs::close_neglected() {
    const std::lock_guard lock(mutex_);
    const Clock::time_point now = Clock::now();
    std::vector<Clock::time_point> open_since;
    for (auto& [name, entry] : entries_) {
        const std::unique_lock turn(entry.job->turn, std::try_to_lock);
        if (!turn)
            entry.last_used = now;
        else if (entry.job->pager)
            open_since.push_back(entry.last_used);
    }
    std::sort(open_since.begin(), open_since.end(), std::greater());

    Clock::time_point oldest_kept = now - longest_neglect;
    if (open_since.size() > most_open_results)
        oldest_kept = std::max(oldest_kept, open_since[most_open_results - 1]);
    std::erase_if(entries_, [&](const auto& named) { return named.second.last_used < oldest_kept; });
}

}  // namespace xq::workbench
