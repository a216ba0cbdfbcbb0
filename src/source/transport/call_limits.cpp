#include "source/transport/call_limits.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <thread>

#include "catalog/source_view.h"
#include "xdm/host.h"

namespace xq::source {

using std::chrono::steady_clock;

constexpr std::size_t default_max_reply_size = std::size_t{256} << 20;

Limits::Limits(const Definition& definition, Seconds default_timeout)
    : timeout(definition.number("timeout", default_timeout.count())),
      max_reply_size(definition.count("max_reply_size", default_max_reply_size)) {}

void Watch::check(std::size_t reply_size) const {
    check_interrupts();
    if (reply_size > limits_.max_reply_size)
        throw SourceError(SourceError::Cause::size,
                          fmt::format("the reply is larger than {} bytes", limits_.max_reply_size), "",
                          R"(Raise the option "max_reply_size".)");
    if (steady_clock::now() - start_ > limits_.timeout)
        throw SourceError(SourceError::Cause::timeout,
                          fmt::format("{} timed out after {:g} s", what_, limits_.timeout.count()), "",
                          R"(Raise the option "timeout".)");
}

void pause(Seconds time) {
    const auto end = steady_clock::now() + time;
    for (; time.count() > 0; time = end - steady_clock::now()) {
        std::this_thread::sleep_for(std::min<Seconds>(time, longest_wait));
        check_interrupts();
    }
}

RequestTime& (*last_request_to)(const std::string&) = [](const std::string& origin) -> RequestTime& {
    static std::map<std::string, RequestTime> times;
    return times[origin];
};

// A turn is taken only when it is due, so a backend that is cancelled while it waits holds up no other.
void wait_for_turn(const std::string& origin, double requests_per_second) {
    // The service counts arrivals, which may lie closer together than the departures.
    constexpr double margin = 1.1;
    const auto interval = static_cast<std::int64_t>(margin * 1e6 / requests_per_second);
    RequestTime& shared = last_request_to(origin);
    for (;;) {
        std::int64_t last = shared.load();
        const std::int64_t now =
            std::chrono::duration_cast<std::chrono::microseconds>(steady_clock::now().time_since_epoch())
                .count();
        if (last != 0 && now < last + interval)
            pause(std::chrono::microseconds(last + interval - now));
        else if (shared.compare_exchange_strong(last, now))
            return;
    }
}

}  // namespace xq::source
