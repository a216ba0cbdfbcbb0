// Node and string constructors.
#include <fmt/core.h>

#include "eval/construct/node_names.h"
#include "eval/construct/node_values.h"
#include "eval/kinds.h"
#include "eval/shortcuts/shortcut.h"
#include "xdm/array.h"
#include "xdm/characters.h"
#include "xdm/tree/tree_builder.h"

namespace xq {
namespace {

std::span<Expr* const> content_of(const Expr& constructor) {
    return std::span(constructor.operands).subspan(has_computed_name(constructor) ? 1 : 0);
}

std::string text_content(const Expr& constructor, Frame& frame, const Focus& focus) {
    std::string text;
    for (const Expr* part : content_of(constructor))
        located(part->location, [&] { append_spaced(text, atomize_as_text(evaluate(*part, frame, focus))); });
    return text;
}

// Writes a constructor, and those nested in its content, straight into one tree.
class NodeWriter {
public:
    NodeWriter(const Prolog& prolog, Frame& frame, const Focus& focus)
        : frame_(frame), focus_(focus), prolog_(prolog) {}

    Node build(const Expr& constructor) {
        if (constructor.kind == ExprKind::element || constructor.kind == ExprKind::document)
            builder_.set_base_uri(prolog_.base_uri);
        write_node(constructor);
        return builder_.finish();
    }

private:
    void write_node(const Expr& constructor) {
        switch (constructor.kind) {
        case ExprKind::element:
            return write_element(constructor);
        case ExprKind::document:
            builder_.start_document();
            return write_children(constructor);
        case ExprKind::attribute:
            return write_attribute(constructor);
        case ExprKind::comment:
            return write_comment(constructor);
        case ExprKind::processing_instruction:
            return write_instruction(constructor);
        default:
            return write_namespace(constructor);
        }
    }

    // A nested element is not a copy: it has the namespaces that are declared around it, whatever
    // copy-namespaces says, but not those that its parent's names bring in.
    void write_element(const Expr& constructor, std::optional<std::uint32_t> nested_in = {}) {
        QName name = element_name(constructor, frame_, focus_);
        if (nested_in)
            builder_.start_element_in_scope(std::move(name), *nested_in);
        else
            builder_.start_element(std::move(name), prolog_.inherit_namespaces);
        if (!prolog_.strip_types)
            builder_.set_any_type();
        const NamespaceBindings& declared = constructor.as<Construction>().declared;
        for (const auto& [prefix, uri] : declared) {
            check_interrupts();
            if (has_computed_name(constructor))
                builder_.offer_namespace(prefix, uri);
            else if (find_namespace(declared, prefix) == uri)  // unless an inner declaration hides it
                builder_.add_namespace(prefix, uri);
        }
        write_children(constructor);
    }

    void write_children(const Expr& constructor) {
        check_stack();
        const Module& module = frame_.context.module();
        const std::uint32_t scope = builder_.namespace_scope();
        for (const Expr* part : content_of(constructor)) {
            follows_atomic_ = false;
            if (part->kind == ExprKind::element && part->as<Construction>().is_nested &&
                &module.prolog_of(*part) == &module.prolog_of(constructor))
                located(part->location, [&] { write_element(*part, scope); });
            else
                write_content(*part);
        }
        builder_.end();
    }

    void write_attribute(const Expr& constructor) {
        QName name = attribute_name(constructor, frame_, focus_);
        const std::string value = text_content(constructor, frame_, focus_);
        if (name.local() == "id" && name.uri() == xml_namespace)
            builder_.add_attribute(std::move(name), collapse_space(value), IdRole::id);
        else
            builder_.add_attribute(std::move(name), value);
    }

    void write_comment(const Expr& constructor) {
        const std::string text = text_content(constructor, frame_, focus_);
        check_node_value(NodeKind::comment, text);
        builder_.add_comment(text);
    }

    void write_instruction(const Expr& constructor) {
        const std::string target = instruction_target(constructor, frame_, focus_);
        std::string text = text_content(constructor, frame_, focus_);
        check_node_value(NodeKind::processing_instruction, text);
        builder_.add_processing_instruction(target, text.erase(0, text.find_first_not_of(" \t\r\n")));
    }

    void write_namespace(const Expr& constructor) {
        const NamespaceBinding binding = constructed_namespace(constructor, frame_, focus_);
        builder_.add_namespace(binding.prefix, binding.uri);
    }

    void write_content(const Expr& expr) {
        check_stack();
        located(expr.location, [&] { dispatch_content(expr); });
    }

    // Building an element in place is the same as copying it only if a copy keeps its namespaces, and its own
    // source has the same modes.
    bool builds_in_place(const Expr& element) const {
        const Prolog& own = frame_.context.module().prolog_of(element);
        return prolog_.preserve_namespaces && own.preserve_namespaces &&
               own.inherit_namespaces == prolog_.inherit_namespaces && own.strip_types == prolog_.strip_types;
    }

    void dispatch_content(const Expr& expr) {
        if (expr.kind == ExprKind::attribute || (expr.kind == ExprKind::element && builds_in_place(expr))) {
            write_node(expr);
            follows_atomic_ = false;
        } else if (is_hoisted(expr)) {
            write_items(expr);
        } else if (expr.kind == ExprKind::sequence) {
            for (const Expr* part : expr.operands)
                write_content(*part);
        } else if (expr.kind == ExprKind::conditional) {
            write_content(expr[evaluate_condition(expr[0], frame_, focus_) ? 1 : 2]);
        } else if (expr.kind == ExprKind::flwor) {
            const auto tuples =
                open_tuples(std::span(expr.operands).first(expr.operands.size() - 1), frame_, focus_);
            while (tuples->next())
                write_content(*expr.operands.back());
        } else {
            write_items(expr);
        }
    }

    void write_items(const Expr& expr) {
        ItemSource items(expr, frame_, focus_);
        while (const std::optional<Item> item = items.next())
            write_item(*item);
    }

    void write_item(const Item& item) {
        if (item.is_node()) {
            builder_.copy(item.node(),
                          {prolog_.preserve_namespaces, prolog_.inherit_namespaces, !prolog_.strip_types});
            follows_atomic_ = false;
        } else if (item.is_atomic()) {
            if (std::exchange(follows_atomic_, true))
                builder_.add_text(" ");
            if (is_string_like(item.atomic().type()))
                builder_.add_text(item.atomic().text());
            else
                builder_.add_text(item.atomic().to_string());
        } else if (item.is_array()) {
            for (const Sequence& member : item.array().members()) {
                for (const Item& part : member) {
                    check_stack();
                    write_item(part);
                }
            }
        } else {
            throw Error("XQTY0105", fmt::format("a node cannot contain {}", describe_type(item)));
        }
    }

    Frame& frame_;
    const Focus& focus_;
    const Prolog& prolog_;
    TreeBuilder builder_;
    bool follows_atomic_ = false;
};

Sequence construct_text(const Expr& constructor, Frame& frame, const Focus& focus) {
    const Sequence atoms = atomize_as_text(evaluate(constructor[0], frame, focus));
    if (atoms.empty())
        return {};
    std::string text;
    append_spaced(text, atoms);
    TreeBuilder builder;
    builder.add_text(text);
    return builder.finish();
}

}  // namespace

Sequence evaluate_node_constructor(const Expr& expr, Frame& frame, const Focus& focus) {
    if (expr.kind == ExprKind::text)
        return construct_text(expr, frame, focus);
    return NodeWriter(frame.context.module().prolog_of(expr), frame, focus).build(expr);
}

Sequence evaluate_string_constructor(const Expr& expr, Frame& frame, const Focus& focus) {
    return string_result(text_content(expr, frame, focus));
}

}  // namespace xq
