// The requests under way and the results still open, by the names that the page gave them.
#pragma once

#include <chrono>
#include <map>

#include "workbench/pager.h"

namespace xq::workbench {

struct Job {
    StopFlag stop;
    std::mutex turn;  // held by the request that works on it
    std::optional<Pager> pager;
};

class Jobs {
public:
    // Adds the job if it is new, so that a cancel counts even when it overtakes its request.
    std::shared_ptr<Job> named(const std::string& name);
    void forget(const std::string& name);

    // Returns once the job's statement has ended.
    void cancel(const std::string& name);
    void cancel_all();

    // An open result holds a connection, a snapshot and locks, so few are kept, and not for long.
    void close_neglected();

private:
    using Clock = std::chrono::steady_clock;

    struct Entry {
        std::shared_ptr<Job> job = std::make_shared<Job>();
        Clock::time_point last_used;
    };

    std::mutex mutex_;
    std::map<std::string, Entry> entries_;
    bool is_closing_ = false;
};

}  // namespace xq::workbench
