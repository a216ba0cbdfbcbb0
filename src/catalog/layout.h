// A row's layout: all that its columns do not say about its element, as a text of tokens in document order.
//
// A row is its prefix, which is the text, comments and processing instructions between it and the node before
// that the parent's layout leaves out; then the namespace bindings of its parent that differ from those of
// the root element; then its element. A document node is written like an element.
//
// An element, an attribute, a comment, a processing instruction and each token of text take one position; a
// text node is never cut into two tokens. A run takes its span, which covers its rows with their prefixes.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace xq {

// N is a number, and a field is any text up to ";", in which "\" escapes the next byte.
enum class LayoutMark : char {
    space = ' ',             // a text node of white space stands as it is
    element = '<',           // <N has path N; the row's own element has no number
    markup_element = '(',    // (name; has no path. The name is lexical.
    prefix = ':',            // :prefix; right after an element or attribute with a path, if it has a prefix
    binding = '=',           // =prefix;uri; after the element that declares it, and its prefix
    attribute = '@',         // @N has path N, and its value in that column
    markup_attribute = '$',  // $name;value;
    id = '#',                // after an attribute, and its prefix, that the DTD makes an ID
    idrefs = '%',            // likewise an IDREF or IDREFS
    end = '>',               // of either kind of element
    value = '.',    // .N is the next N bytes in the column of the nearest element with a path; . is the rest
    text = '"',     // "text; is in no column
    comment = '!',  // !text;
    instruction = '?',  // ?target;text;
    run = '*',          // *span,N,N... are children in rows of their own, of the entries N
};

struct LayoutToken {
    LayoutMark mark = LayoutMark::end;
    std::int64_t number = -1;  // -1 without one
    std::string_view first;    // of a run: its entries, each after a comma
    std::string_view second;
};

// Layouts lie in ordinary tables, so it trusts nothing: a damaged one is an error.
class LayoutReader {
public:
    explicit LayoutReader(std::string_view layout) : rest_(layout) {}

    bool at_end() const { return rest_.empty(); }
    bool is_at(LayoutMark mark) const { return rest_.starts_with(static_cast<char>(mark)); }
    LayoutToken next();  // its fields last until the next call

private:
    std::int64_t number();
    std::string_view field(std::string& buffer);

    std::string_view rest_;
    std::string buffers_[2];
};

void append_layout_field(std::string& layout, std::string_view text);
std::vector<int> run_entries(const LayoutToken& run);

// The first or last of the positions that an inlined node and its descendants take, counted from the row's
// own element; -1 if the node is absent.
enum class NodeEdge : std::uint8_t { first, last };
std::int64_t find_in_layout(std::string_view layout, int path, NodeEdge edge);

[[noreturn]] void damaged_layout(std::string_view cause);

}  // namespace xq
