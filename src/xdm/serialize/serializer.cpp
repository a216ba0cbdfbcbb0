#include "xdm/serialize/serializer.h"

#include <fmt/core.h>

#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

[[noreturn]] void refuse(const Item& item) {
    std::string hint = "Call the function, and return its result.";
    if (item.is_map())
        hint = "Return its values instead, as in $map?*.";
    else if (item.is_node())
        hint = "Use string() to get its value, or put it in an element constructor.";
    throw Error("SENR0001", fmt::format("cannot serialize {} {}", describe_type(item),
                                        item.is_node() ? "outside an element" : "as XML"))
        .with_hint(std::move(hint));
}

// Writes one subtree in a single pass over its nodes.
class TreeWriter {
public:
    TreeWriter(const Tree& tree, std::string& out, const NamespaceBindings& outer, CharacterPolicy& policy)
        : tree_(tree), out_(out), outer_(outer), policy_(policy) {}

    void write(std::uint32_t root) {
        const std::uint32_t end = tree_.end(root);
        for (std::uint32_t index = root; index < end;) {
            check_interrupts();
            index = write_node(index);
            for (; depth_ > 0 && tree_.end(open_) == index; open_ = tree_.parent(open_), --depth_)
                write_end_tag();
        }
    }

private:
    // Returns the next node to write.
    std::uint32_t write_node(std::uint32_t index) {
        switch (tree_.kind(index)) {
        case NodeKind::element:
            return write_start_tag(index);
        case NodeKind::text:
            append_escaped(out_, tree_.string_value(index), Escape::text, policy_);
            break;
        case NodeKind::comment:
            out_ += "<!--";
            append_escaped(out_, tree_.string_value(index), Escape::none, policy_);
            out_ += "-->";
            break;
        case NodeKind::processing_instruction:
            out_.append("<?").append(tree_.name(index).local());
            if (!tree_.string_value(index).empty())
                out_ += ' ';
            append_escaped(out_, tree_.string_value(index), Escape::none, policy_);
            out_ += "?>";
            break;
        default:
            break;
        }
        return index + 1;
    }

    std::uint32_t write_start_tag(std::uint32_t element) {
        out_ += '<';
        write_name(tree_.name(element));
        if (depth_ == 0 || !tree_.shares_namespaces(element, open_))
            write_declarations(element);
        const std::uint32_t content = tree_.first_child(element);
        for (std::uint32_t attribute = element + 1; attribute < content; ++attribute) {
            out_ += ' ';
            write_name(tree_.name(attribute));
            write_value(tree_.string_value(attribute));
        }
        if (content == tree_.end(element)) {
            out_ += "/>";
            forget_declarations(element);
        } else {
            out_ += '>';
            open_ = element;
            ++depth_;
        }
        return content;
    }

    void write_end_tag() {
        out_ += "</";
        write_name(tree_.name(open_));
        out_ += '>';
        forget_declarations(open_);
    }

    void write_name(const QName& name) {
        if (!name.prefix().empty())
            out_.append(name.prefix()) += ':';
        out_ += name.local();
    }

    void write_value(std::string_view value) {
        out_ += "=\"";
        append_escaped(out_, value, Escape::attribute, policy_);
        out_ += '"';
    }

    // XML 1.0 can undeclare the default namespace, but no prefix.
    void write_declarations(std::uint32_t element) {
        if (tree_.find_namespace(element, "").empty())
            declare(element, {});
        for (NamespaceBinding& binding : tree_.in_scope_namespaces(element))
            declare(element, std::move(binding));
    }

    void declare(std::uint32_t element, NamespaceBinding binding) {
        check_interrupts();
        if (declared_uri(binding.prefix) == binding.uri)
            return;
        out_.append(binding.prefix.empty() ? " xmlns" : " xmlns:").append(binding.prefix);
        write_value(binding.uri);
        declarations_.push_back({element, std::move(binding)});
    }

    std::string_view declared_uri(std::string_view prefix) const {
        for (auto declaration = declarations_.rbegin(); declaration != declarations_.rend(); ++declaration) {
            if (declaration->binding.prefix == prefix)
                return declaration->binding.uri;
        }
        return find_namespace(outer_, prefix);
    }

    void forget_declarations(std::uint32_t element) {
        while (!declarations_.empty() && declarations_.back().element == element)
            declarations_.pop_back();
    }

    struct Declaration {
        std::uint32_t element;
        NamespaceBinding binding;
    };

    const Tree& tree_;
    std::string& out_;
    const NamespaceBindings& outer_;
    CharacterPolicy& policy_;
    std::vector<Declaration> declarations_;  // in the start tags that are open
    std::uint32_t open_ = Tree::no_node;
    std::uint32_t depth_ = 0;
};

}  // namespace

void require_serializable(const Item& item) {
    if (item.is_function() || (item.is_node() && (item.node().kind() == NodeKind::attribute ||
                                                  item.node().kind() == NodeKind::namespace_node)))
        refuse(item);
}

void serialize(const Node& node, std::string& out, const NamespaceBindings& in_scope,
               CharacterPolicy& policy) {
    if (node.kind() == NodeKind::attribute || node.kind() == NodeKind::namespace_node)
        refuse(node);
    TreeWriter(node.tree(), out, in_scope, policy).write(node.index());
}

void serialize(const Sequence& items, std::string& out, CharacterPolicy& policy) {
    bool after_atomic = false;
    for (const Item& item : flatten_arrays(items)) {
        check_interrupts();
        if (item.is_function())
            refuse(item);
        if (item.is_node()) {
            serialize(item.node(), out, {}, policy);
        } else {
            if (after_atomic)
                out += ' ';
            append_escaped(out, item.atomic().to_string(), Escape::text, policy);
        }
        after_atomic = item.is_atomic();
    }
}

}  // namespace xq
