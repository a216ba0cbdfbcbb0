// Errors that a query raises, by their W3C codes.
#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "xdm/qname.h"
#include "xdm/ref.h"

namespace xq {

inline constexpr std::string_view error_namespace = "http://www.w3.org/2005/xqt-errors";

// A range of bytes in the query's text.
struct Location {
    std::uint32_t offset = 0;
    std::uint32_t length = 0;
};

// Worded in PostgreSQL's style: a short lower-case message; detail and hint in whole sentences.
struct Error : std::exception {
    Error(QName code, std::string message) : code(std::move(code)), message(std::move(message)) {}
    Error(std::string_view w3c_code, std::string message)
        : Error(QName(error_namespace, "err", w3c_code), std::move(message)) {}

    Error&& with_detail(std::string text) && {
        detail = std::move(text);
        return std::move(*this);
    }
    Error&& with_hint(std::string text) && {
        hint = std::move(text);
        return std::move(*this);
    }
    Error&& at(Location place) && {
        location = place;
        return std::move(*this);
    }
    const char* what() const noexcept override { return message.c_str(); }

    QName code;
    std::string message;
    std::string detail;
    std::string hint;
    std::optional<Location> location;  // where absent, the evaluator adds the innermost expression's
    Ref<const Counted> value;          // the third argument of fn:error
};

// Reported as XPDY0130. It is not an Error, so try/catch cannot swallow it and run into it again.
struct LimitExceeded : std::exception {
    explicit LimitExceeded(std::string message, std::string hint = {})
        : message(std::move(message)), hint(std::move(hint)) {}
    const char* what() const noexcept override { return message.c_str(); }

    std::string message;
    std::string hint;
};

}  // namespace xq
