// What the fuzzers share. A fault is a sanitizer's report, a hang, a broken promise, or an exception that the
// server would report as an internal error.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string_view>

#include "eval/bind/binder.h"
#include "syntax/parser.h"
#include "xdm/characters.h"
#include "xdm/error.h"

// Each fuzzer defines this. It may throw Error and LimitExceeded.
void fuzz(std::string_view text);

[[noreturn]] inline void broken_promise(std::string_view what, std::string_view text) {
    std::cerr << what << "\n" << text << "\n";
    std::abort();
}

// For the queries that we generate.
inline void require_valid_query(const std::string& text) {
    try {
        xq::bind(*xq::parse_module(text), {});
    } catch (const xq::Error& error) {
        broken_promise("a generated query is invalid: " + error.message, text);
    }
}

// The server hands over only valid UTF-8 without NUL, and takes no other in a message.
inline bool is_server_text(std::string_view text) {
    std::string decoded;
    for (std::size_t position = 0; position < text.size();)
        xq::append_utf8(decoded, xq::decode_utf8(text, position));
    return decoded == text && text.find('\0') == std::string_view::npos;
}

// NOLINTNEXTLINE(misc-definitions-in-headers, readability-identifier-naming): libFuzzer calls it
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string_view text(reinterpret_cast<const char*>(data), size);
    if (!is_server_text(text))
        return 0;
    try {
        fuzz(text);
    } catch (const xq::Error& error) {
        if (error.message.empty() || !is_server_text(error.message + error.detail + error.hint))
            broken_promise("an error cannot be shown:", error.message);
    } catch (const xq::LimitExceeded&) {
        return 0;
    }
    return 0;
}
