// What is wrong with a document or schema, as told by code that does not know the place.
#pragma once

#include <cstddef>
#include <exception>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "xdm/error.h"

namespace xq {

// The reader catches it, and raises an Error that names the place.
struct InputFault : std::exception {
    explicit InputFault(std::string cause, std::string detail = {}, std::string hint = {})
        : cause(std::move(cause)), detail(std::move(detail)), hint(std::move(hint)) {}
    const char* what() const noexcept override { return cause.c_str(); }

    Error as_error(const std::string& heading) const {
        return Error("FODC0006", heading + ": " + cause).with_detail(detail).with_hint(hint);
    }

    std::string cause;
    std::string detail;
    std::string hint;
};

// Users' text for a message, cut short if it is long.
std::string excerpt_of(std::string_view text, std::size_t max_bytes = 80);

// '"a", "b" or "c"', with no more than a screen can take.
std::string quoted_alternatives(std::span<const std::string> names);

}  // namespace xq
