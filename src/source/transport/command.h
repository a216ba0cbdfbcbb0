// The program transport: a child process, started without a shell, that never outlives its call.
#pragma once

#include <string>
#include <vector>

#include "source/transport/call_limits.h"

namespace xq::source {

inline constexpr Seconds default_program_timeout(600);

struct Command {
    std::vector<std::string> words;  // the program, then its arguments
    std::string input = {};
    std::vector<std::string> environment = {};  // NAME=value, besides the server's own

    std::string describe() const;
};

// Its standard output. Throws SourceError, with its standard error, unless it exits with 0.
std::string run_command(const Command& command, const Limits& limits);

}  // namespace xq::source
