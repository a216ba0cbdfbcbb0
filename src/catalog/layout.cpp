#include "catalog/layout.h"

#include <algorithm>
#include <charconv>

#include "xdm/ascii.h"
#include "xdm/error.h"

namespace xq {
namespace {

constexpr auto is_layout_space = [](char c) { return c == '\n' || c == ' ' || c == '\t' || c == '\r'; };
constexpr auto is_entry_character = [](char c) { return c == ',' || is_ascii_digit(c); };

}  // namespace

void damaged_layout(std::string_view cause) {
    throw Error("FODC0002", "a row of the collection is damaged: " + std::string(cause))
        .with_hint("Store the document again. SQL may update values, but not the other columns.");
}

std::int64_t LayoutReader::number() {
    std::uint32_t value = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    if (error != std::errc())
        return -1;
    rest_.remove_prefix(end - rest_.data());
    return value;
}

std::string_view LayoutReader::field(std::string& buffer) {
    buffer.clear();
    for (;;) {
        const std::size_t stop =
            std::ranges::find_if(rest_, [](char c) { return c == ';' || c == '\\'; }) - rest_.begin();
        if (stop == rest_.size() || (rest_[stop] == '\\' && stop + 1 == rest_.size()))
            damaged_layout("its layout ends inside a field");
        const std::string_view piece = rest_.substr(0, stop);
        if (rest_[stop] == ';') {
            rest_.remove_prefix(stop + 1);
            return buffer.empty() ? piece : buffer.append(piece);
        }
        buffer.append(piece).push_back(rest_[stop + 1]);
        rest_.remove_prefix(stop + 2);
    }
}

LayoutToken LayoutReader::next() {
    if (rest_.empty())
        damaged_layout("its layout ends inside an element");
    const auto take_all = [&](auto belongs) {
        const std::string_view run(rest_.begin(), std::find_if_not(rest_.begin(), rest_.end(), belongs));
        rest_.remove_prefix(run.size());
        return run;
    };
    if (is_layout_space(rest_[0]))
        return {LayoutMark::space, -1, take_all(is_layout_space), {}};

    LayoutToken token;
    token.mark = static_cast<LayoutMark>(rest_[0]);
    rest_.remove_prefix(1);
    switch (token.mark) {
    case LayoutMark::end:
    case LayoutMark::id:
    case LayoutMark::idrefs:
        break;
    case LayoutMark::element:
    case LayoutMark::attribute:
    case LayoutMark::value:
        token.number = number();
        break;
    case LayoutMark::run:
        token.number = std::max<std::int64_t>(number(), 0);
        token.first = take_all(is_entry_character);
        break;
    case LayoutMark::markup_element:
    case LayoutMark::prefix:
    case LayoutMark::text:
    case LayoutMark::comment:
        token.first = field(buffers_[0]);
        break;
    case LayoutMark::binding:
    case LayoutMark::markup_attribute:
    case LayoutMark::instruction:
        token.first = field(buffers_[0]);
        token.second = field(buffers_[1]);
        break;
    default:
        damaged_layout("its layout has an unknown token");
    }
    return token;
}

void append_layout_field(std::string& layout, std::string_view text) {
    for (const char c : text) {
        if (c == ';' || c == '\\')
            layout += '\\';
        layout += c;
    }
    layout += ';';
}

std::vector<int> run_entries(const LayoutToken& run) {
    std::vector<int> entries;
    const char* const end = run.first.data() + run.first.size();
    for (const char* comma = run.first.data(); comma < end;)
        comma = std::from_chars(comma + 1, end, entries.emplace_back()).ptr;
    return entries;
}

// Statements call it for each row, and with the reader inlined most of a token is never stored.
[[gnu::flatten]] std::int64_t find_in_layout(std::string_view layout, int path, NodeEdge edge) {
    LayoutReader reader(layout);
    while (reader.next().mark != LayoutMark::element) {
    }
    std::int64_t position = 0;
    std::size_t depth = 0;  // inside the node
    while (!reader.at_end()) {
        const LayoutToken token = reader.next();
        switch (token.mark) {
        case LayoutMark::prefix:
        case LayoutMark::binding:
        case LayoutMark::id:
        case LayoutMark::idrefs:
            break;
        case LayoutMark::run:
            position += token.number;
            break;
        case LayoutMark::end:
            if (depth > 0 && --depth == 0)
                return position;
            break;
        case LayoutMark::element:
        case LayoutMark::markup_element:
            ++position;
            if (token.number == path && edge == NodeEdge::first)
                return position;
            depth += depth > 0 || token.number == path ? 1 : 0;
            break;
        default:
            ++position;
            if (token.mark == LayoutMark::attribute && token.number == path)
                return position;
        }
    }
    return -1;
}

}  // namespace xq
