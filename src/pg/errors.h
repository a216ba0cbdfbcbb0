// Puts the engine's errors into the server's terms.
#pragma once

#include <exception>
#include <string>
#include <string_view>

#include "xdm/error.h"

#include "pg/server.h"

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

// All in the server's memory, so that raising it skips no destructor.
struct Report {
    ErrorData* server_error = nullptr;
    int sqlstate = ERRCODE_OUT_OF_MEMORY;
    const char* message = "out of memory";
    const char* detail = nullptr;
    const char* hint = nullptr;
};

Report report_current_exception() noexcept;  // call it in a catch block
[[noreturn]] void raise(const Report& report);

}  // namespace xq::pg
