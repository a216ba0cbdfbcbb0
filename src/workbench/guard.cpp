#include "workbench/guard.h"

#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

namespace xq::workbench {
namespace {

std::string random_token() {
    std::array<unsigned char, 16> bytes{};
    if (getentropy(bytes.data(), bytes.size()) != 0)
        throw std::system_error(errno, std::generic_category(), "could not make a token");
    constexpr std::string_view digits = "0123456789abcdef";
    std::string token;
    for (const unsigned char byte : bytes)
        token += {digits[byte / 16], digits[byte % 16]};
    return token;
}

// Takes the same time wherever the first difference is.
bool starts_with_secret(std::string_view text, std::string_view secret) {
    if (text.size() < secret.size())
        return false;
    volatile int difference = 0;
    for (std::size_t index = 0; index < secret.size(); ++index)
        difference = difference | (text[index] ^ secret[index]);
    return difference == 0;
}

}  // namespace

Guard::Guard(int port) : port_(port), root_("/" + random_token() + "/") {}

std::string Guard::url() const {
    return "http://" + std::string(loopback) + ":" + std::to_string(port_) + root_;
}

bool Guard::is_own_host(std::string_view host) const {
    const std::string port = ":" + std::to_string(port_);
    if (host.ends_with(port))
        host.remove_suffix(port.size());
    else if (port_ != 80)
        return false;
    return host == loopback || host == "localhost";
}

std::optional<std::string_view> Guard::objection(const Visit& visit) const {
    if (!is_own_host(visit.host))
        return "the Host header does not name this workbench";
    if (visit.origin && *visit.origin != "http://" + std::string(visit.host))
        return "the Origin header names another site";
    if (!starts_with_secret(visit.path, root_))
        return "the token is missing or out of date; open the whole URL that xquery-workbench printed";
    return std::nullopt;
}

}  // namespace xq::workbench
