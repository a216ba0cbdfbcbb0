// The escapes and the layout of JSON text, for all that write it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

namespace xq {

constexpr bool is_control_character(char32_t c) {
    return c < 0x20 || (c >= 0x7F && c <= 0x9F);
}

constexpr bool needs_json_escape(char32_t c) {
    return is_control_character(c) || c == '"' || c == '\\' || c == '/';
}

// \n where there is such a form, otherwise \uXXXX, or two of those.
void append_json_escape(std::string& out, char32_t character);

class JsonLayout {
public:
    JsonLayout(std::string& out, bool indent) : out_(out), indent_(indent) {}

    template <class List, class WriteMember>
    void write_list(char open, const List& list, char close, WriteMember write_member) {
        out_ += open;
        ++depth_;
        std::string_view separator;
        for (const auto& member : list) {
            out_ += std::exchange(separator, ",");
            start_line();
            write_member(member);
        }
        --depth_;
        if (!list.empty())
            start_line();
        out_ += close;
    }

    void write_colon() { out_ += indent_ ? ": " : ":"; }

private:
    void start_line() {
        if (indent_)
            out_.append("\n").append(2 * depth_, ' ');
    }

    std::string& out_;
    bool indent_;
    std::size_t depth_ = 0;
};

}  // namespace xq
