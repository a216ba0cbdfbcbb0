// Decides whether a request comes from the page that this program served.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace xq::workbench {

inline constexpr const char* loopback = "127.0.0.1";

struct Visit {
    std::string_view path;
    std::string_view host;
    std::optional<std::string_view> origin;
};

// The token keeps out the machine's other users, Host a rebound DNS name, and Origin other sites' pages.
// It is the first step of every path: a cookie would also go to the servers on the other ports.
class Guard {
public:
    explicit Guard(int port);

    std::string url() const;
    std::optional<std::string_view> objection(const Visit& visit) const;

private:
    bool is_own_host(std::string_view host) const;

    int port_;
    std::string root_;
};

}  // namespace xq::workbench
