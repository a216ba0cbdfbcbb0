// The errors that the code around the server raises itself.
#pragma once

#include <exception>
#include <string>
#include <string_view>

#include "xdm/error.h"

#include "pg/compat.h"

namespace xq::pg {

// An error of the SQL interface itself, which has no W3C code.
struct UsageError : std::exception {
    UsageError(int sqlstate, std::string message, std::string hint = {})
        : sqlstate(sqlstate), message(std::move(message)), hint(std::move(hint)) {}
    const char* what() const noexcept override { return message.c_str(); }

    int sqlstate;
    std::string message;
    std::string hint;
};

}  // namespace xq::pg
