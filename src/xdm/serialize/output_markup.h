// The xml, xhtml and html output methods, a piece at a time, for output that is never whole in memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "xdm/serialize/output_characters.h"
#include "xdm/tree/tree.h"

namespace xq {

// Appends to `out`, which the caller may empty between calls. The parameters must have passed check().
// A writer that has thrown is of no further use.
class MarkupWriter {
public:
    MarkupWriter(const OutputParameters& parameters, std::string& out, CharacterPolicy& policy);

    // What precedes the root, as far as the parameters ask for it. Under "indent", each ends with a line
    // break.
    void write_declaration();  // and the byte order mark
    void write_doctype(const QName& root);

    // Any node but an attribute or a namespace node, in a place `depth` elements deep where `in_scope` is
    // declared. Its inner lines are indented to match; what precedes its first line is the caller's.
    // With `may_indent` false it stays as it is, as it must in mixed content.
    void write(const Node& node, std::size_t depth = 0, const NamespaceBindings& in_scope = {},
               bool may_indent = true);
    // A line break and the indentation for this depth.
    void start_line(std::size_t depth);
    // Whether white space next to the node would change how a browser shows it.
    bool is_inline(const Node& node) const;

private:
    struct OpenElement {
        std::uint32_t index = 0;
        std::size_t outer_bindings = 0;  // how many of in_scope_ were there before it
        TextPlace text_place = TextPlace::content;
        bool indents = false;
        bool has_content_type = false;  // a meta element was added
    };

    std::uint32_t write_child(const Node& node);
    std::uint32_t write_element(const Node& element);
    void write_processing_instruction(const Node& node);
    void write_attribute(const Node& attribute, std::string_view html_element);
    void write_content_type(const QName& head);
    void write_end_tag(const Tree& tree);
    void write_name(const QName& name, bool with_prefix);
    void write_namespaces(const Node& element);
    void declare(const NamespaceBinding& binding);

    std::string html_name(const QName& element) const;  // in lower case; empty unless it is HTML
    bool keeps_prefix(const QName& element) const;
    bool indents_content(const Node& element, std::string_view html) const;
    TextPlace text_place(const QName& element, std::string_view html) const;
    bool is_content_type(const Node& node) const;

    const OutputParameters& parameters_;
    std::string& out_;
    CharacterWriter characters_;
    bool is_html_;   // the method is html, not xhtml
    bool is_html5_;  // under either

    std::vector<OpenElement> open_;
    NamespaceBindings in_scope_;
    std::size_t base_depth_ = 0;
    bool may_indent_ = false;
};

}  // namespace xq
