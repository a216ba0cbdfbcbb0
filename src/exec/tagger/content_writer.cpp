#include "exec/tagger/content_writer.h"

#include <fmt/core.h>

#include <algorithm>

#include "xdm/host.h"
#include "xdm/serialize/serializer.h"

namespace xq {

void ContentWriter::clear() {
    output.clear();
    start_tag_end_ = atomic_end_ = added_end_ = nowhere;
}

void ContentWriter::write_any_value(const Instruction& column, Cell value) {
    output.edit([&](std::string& out) {
        if (column.type->column_type)
            out += column.type->text(value);
        else
            characters_.write(out, column.type->text(value), column.escape, *column.origin);
    });
}

void ContentWriter::write_atomic(std::string& out, const Atomic& value, Escape escape) {
    if (is_string_like(value.type()))
        append_escaped(out, value.text(), escape, characters_);
    else if (is_numeric(value.type()))
        value.append_to(out);
    else
        append_escaped(out, value.to_string(), escape, characters_);
}

void ContentWriter::write_item(const Item& item, const Site& site) {
    output.edit([&](std::string& out) { write_item(out, item, site); });
}

void ContentWriter::write_item(std::string& out, const Item& item, const Site& site) {
    if (item.is_atomic()) {
        if (out.size() == atomic_end_)
            out += ' ';
        write_atomic(out, item.atomic(), Escape::text);
        atomic_end_ = out.size();
    } else if (item.is_array()) {
        for (const Item& member : flatten_arrays(Sequence(Ref(&item.function())))) {
            check_interrupts();
            write_item(out, member, site);
        }
    } else if (item.is_function()) {
        if (site.kind != Site::Kind::result)
            throw Error("XQTY0105", "a node cannot contain " + describe_type(item));
        serialize(Sequence(Ref(&item.function())), out, characters_);
    } else {
        separate();
        if (item.node().kind() == NodeKind::attribute && site.kind != Site::Kind::result)
            add_attribute(out, item.node(), site);
        else
            write_node(out, item.node(), site);
    }
}

void ContentWriter::write_node(std::string& out, const Node& node, const Site& site) {
    if (late_namespaces_.empty())
        return serialize(node, out, site.namespaces, characters_);
    NamespaceBindings in_scope = late_namespaces_;
    in_scope.insert(in_scope.end(), site.namespaces.begin(), site.namespaces.end());
    serialize(node, out, in_scope, characters_);
}

void ContentWriter::write_row(const Item& item) {
    const bool is_text = item.is_node() && (item.node().kind() == NodeKind::attribute ||
                                            item.node().kind() == NodeKind::namespace_node);
    if (is_text)
        output.edit([&](std::string& out) {
            append_escaped(out, item.node().string_value(), Escape::text, characters_);
        });
    else
        write_item(item, {});
}

void ContentWriter::write_attribute_value(const Sequence& items) {
    std::string_view separator;
    for (const Item& item : atomize_as_text(items)) {
        check_interrupts();
        output.edit([&](std::string& out) {
            write_atomic(out += std::exchange(separator, " "), item.atomic(), Escape::attribute);
        });
    }
}

// Reopens the start tag, if nothing has followed it.
void ContentWriter::add_attribute(std::string& out, const Node& attribute, const Site& site) {
    const QName& name = attribute.name();
    if (site.kind == Site::Kind::document)
        throw Error("XPTY0004",
                    fmt::format("a document cannot contain the attribute \"{}\"", name.lexical()));
    if (out.size() != start_tag_end_)
        throw Error("XQTY0024", fmt::format("attribute \"{}\" follows the element's content", name.lexical()))
            .with_hint("Put attributes before all other content.");
    if (added_end_ != start_tag_end_) {
        added_attributes_ = site.attributes;
        added_namespaces_ = site.namespaces;
    }
    if (std::find(added_attributes_.begin(), added_attributes_.end(), name) != added_attributes_.end())
        throw Error("XQDY0025", fmt::format("duplicate attribute \"{}\"", name.lexical()));
    added_attributes_.push_back(name);

    out.pop_back();
    const std::string lexical = attribute_name(out, name, site);
    out.append(" ").append(lexical).append("=\"");
    append_escaped(out, attribute.string_value(), Escape::attribute, characters_);
    out += "\">";
    start_tag_end_ = added_end_ = out.size();
}

// Declares its prefix; or another, since the template's own tags count on those that are bound.
std::string ContentWriter::attribute_name(std::string& out, const QName& name, const Site& site) {
    if (name.uri().empty())
        return std::string(name.local());
    const std::string stem(name.prefix().empty() ? "ns" : name.prefix());
    std::string prefix = stem;
    for (int suffix = 1; find_namespace(added_namespaces_, prefix) != name.uri(); ++suffix) {
        if (!find_namespace(added_namespaces_, prefix).empty()) {
            prefix = fmt::format("{}_{}", stem, suffix);
            continue;
        }
        added_namespaces_.push_back({prefix, std::string(name.uri())});
        if (has_declared(added_namespaces_.back()))
            break;
        late_namespaces_.push_back(added_namespaces_.back());
        late_depths_.push_back(site.depth);
        out.append(" xmlns:").append(prefix).append("=\"");
        append_escaped(out, name.uri(), Escape::attribute, characters_);
        out += '"';
    }
    return prefix + ":" + std::string(name.local());
}

}  // namespace xq
