// The tagger's output, and the rules for putting the evaluator's items into it.
#pragma once

#include <string>
#include <vector>

#include "exec/tagger/template.h"

namespace xq {

// It keeps no stack of elements. Whether anything has been written since some event is told by the output's
// length.
class ContentWriter {
public:
    explicit ContentWriter(InvalidCharacters& characters) : characters_(characters) {}

    void start_content() { start_tag_end_ = output.size(); }
    void end_element(const Markup& end_tag) {
        if (!is_in_start_tag()) {
            output.append(end_tag);
            return;
        }
        char* const end = output.open(1);
        end[-1] = '/';
        end[0] = '>';
        output.close(end + 1);
    }
    bool is_in_start_tag() const { return output.size() == start_tag_end_; }
    void separate() { atomic_end_ = nowhere; }

    // Of the prefixes that attributes from holes have brought to the open elements.
    bool has_declared(const NamespaceBinding& binding) const {
        return find_namespace(late_namespaces_, binding.prefix) == binding.uri;
    }
    void return_to(const Site& site) {
        while (!late_depths_.empty() && late_depths_.back() > site.depth) {
            late_depths_.pop_back();
            late_namespaces_.pop_back();
        }
    }

    // These two write the value of a column instruction.
    void write_value(const Instruction& column, Cell value) {
        const SqlType::QuickWriter quick = column.type->quick_writer;
        if (const char* end = quick ? quick(value.datum, output.open(SqlType::quick_room)) : nullptr)
            output.close(end);
        else
            write_any_value(column, value);
    }
    void write_element(const Instruction& column, Cell value) {
        if (const SqlType::QuickWriter quick = column.type->quick_writer) {
            char* const content = column.text.copy_to(
                output.open(column.text.size() + SqlType::quick_room + column.end_text.size()));
            if (char* const end = quick(value.datum, content); end && end != content) {
                output.close(column.end_text.copy_to(end));
                return;
            }
        }
        output.append(column.text);
        start_content();
        write_any_value(column, value);
        end_element(column.end_text);
    }
    void write_item(const Item& item, const Site& site);
    void write_attribute_value(const Sequence& items);
    // As a row of xquery_rows, where an attribute gives its text.
    void write_row(const Item& item);

    void clear();

    OutputBuffer output;

private:
    static constexpr std::size_t nowhere = std::string::npos;

    void write_any_value(const Instruction& column, Cell value);
    void write_item(std::string& out, const Item& item, const Site& site);
    void write_atomic(std::string& out, const Atomic& value, Escape escape);
    void add_attribute(std::string& out, const Node& attribute, const Site& site);
    std::string attribute_name(std::string& out, const QName& name, const Site& site);
    void write_node(std::string& out, const Node& node, const Site& site);

    InvalidCharacters& characters_;
    std::size_t start_tag_end_ = nowhere;
    std::size_t atomic_end_ = nowhere;

    // What holes have added to the start tag that ends at `added_end_`.
    std::size_t added_end_ = nowhere;
    std::vector<QName> added_attributes_;
    NamespaceBindings added_namespaces_;

    // What holes have declared on the open elements, and at which depth.
    NamespaceBindings late_namespaces_;
    std::vector<std::size_t> late_depths_;
};

}  // namespace xq
