// How long a call may take, how large its reply may be, and how often a service may be asked.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <string>

#include "source/options.h"

namespace xq::source {

// No wait is longer, so that a cancel is soon seen.
inline constexpr std::chrono::milliseconds longest_wait(50);

struct Limits {
    Limits(const Definition& definition, Seconds default_timeout);

    Seconds timeout;
    std::size_t max_reply_size;
};

// Holds one call to its limits. `what` is "the request" or "the program".
class Watch {
public:
    Watch(const Limits& limits, std::string what) : limits_(limits), what_(std::move(what)) {}

    void check(std::size_t reply_size) const;  // for interrupts too

private:
    const Limits& limits_;
    std::string what_;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

void pause(Seconds time);

// When an origin was last asked, in microseconds of the steady clock. The server puts it in shared memory.
using RequestTime = std::atomic<std::int64_t>;
extern RequestTime& (*last_request_to)(const std::string& origin);

void wait_for_turn(const std::string& origin, double requests_per_second);

}  // namespace xq::source
