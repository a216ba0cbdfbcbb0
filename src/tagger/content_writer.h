// The tagger's output, and the rules for putting the evaluator's items into it.
#pragma once

#include <string>
#include <vector>

#include "tagger/template.h"

namespace xq {

// It keeps no stack. Whether anything has been written since some event is told by the output's length.
class ContentWriter {
public:
    explicit ContentWriter(InvalidCharacters& characters) : characters_(characters) {}

    void start_content() { start_tag_end_ = out.size(); }
    void end_element(const std::string& end_tag) {
        if (out.size() == start_tag_end_) {
            out.back() = '/';
            out += '>';
        } else {
            out += end_tag;
        }
    }
    bool is_in_start_tag() const { return out.size() == start_tag_end_; }
    void separate() { atomic_end_ = nowhere; }

    void write_value(const SqlType& type, Cell value, Escape escape, const std::string& source) {
        if (type.column_type)
            out += type.text(value);
        else
            characters_.write(out, type.text(value), escape, source);
    }
    void write_item(const Item& item, const Site& site);
    void write_attribute_value(const Sequence& items);
    // As a row of xquery_rows, where an attribute gives its text.
    void write_row(const Item& item);

    void clear();

    std::string out;

private:
    static constexpr std::size_t nowhere = std::string::npos;

    void write_atomic(const Atomic& value, Escape escape);
    void add_attribute(const Node& attribute, const Site& site);
    std::string attribute_name(const QName& name);

    InvalidCharacters& characters_;
    std::size_t start_tag_end_ = nowhere;
    std::size_t atomic_end_ = nowhere;

    // What holes have added to the start tag that ends at `added_end_`.
    std::size_t added_end_ = nowhere;
    std::vector<QName> added_attributes_;
    NamespaceBindings added_namespaces_;
};

}  // namespace xq
