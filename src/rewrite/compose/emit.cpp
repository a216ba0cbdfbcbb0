#include "rewrite/compose/composer.h"
#include "syntax/walk.h"

namespace xq {
namespace {

// The prefixes that the node's constructed ancestors put in scope, outermost first.
NamespaceBindings outer_namespaces(const Unbuilt& node) {
    NamespaceBindings bindings;
    for (const Unbuilt* child = &node; child->parent; child = child->parent) {
        const Unbuilt* ancestor = child->parent;
        // A directly nested constructor inherits only what is declared.
        const bool is_nested = !child->is_copy && child->maker->kind == ExprKind::element &&
                               child->maker->as<Construction>().is_nested;
        const auto* construction =
            ancestor->is_copy ? nullptr : std::get_if<Construction>(&ancestor->maker->detail);
        if (!construction)
            continue;
        NamespaceBindings own = construction->declared;
        const auto add_prefix = [&](const QName& name) {
            if (!is_nested && !name.prefix().empty() && name.prefix() != "xml")
                own.push_back({std::string(name.prefix()), std::string(name.uri())});
        };
        add_prefix(construction->name);
        for (const Expr* part : ancestor->maker->operands) {
            if (part->kind == ExprKind::attribute)
                add_prefix(part->as<Construction>().name);
        }
        std::erase_if(own, [](const NamespaceBinding& binding) { return binding.prefix.empty(); });
        bindings.insert(bindings.begin(), own.begin(), own.end());
    }
    return bindings;
}

}  // namespace

Expr* Composer::emit(const Nodes& nodes, Use use) {
    const std::vector<const Unbuilt*> leaves = nodes.leaves();
    if (use == Use::nodes && !nodes.is_fresh && !leaves.empty())
        give_up(nodes);
    if (use == Use::truth && !leaves.empty() && leaves.size() == nodes.ends().size()) {
        Expr* condition = is_there(nodes);
        return condition ? condition : ExprBuilder(module_, *leaves[0]->maker).literal(Atomic::boolean(true));
    }
    return emit_parts(nodes,
                      [&](const Nodes& end) { return end.node ? emit_node(*end.node, use) : end.expr; });
}

// Null if there always is.
Expr* Composer::is_there(const Nodes& nodes) {
    Expr* items = emit(nodes, Use::existence);
    return items->kind == ExprKind::literal ? nullptr : ExprBuilder(module_, *items).call("exists", {items});
}

// Loops and conditions that follow one another make one FLWOR, and so one statement.
Expr* Composer::emit_parts(const Nodes& nodes, const std::function<Expr*(const Nodes&)>& emit_end) {
    check_stack();
    if (nodes.kind == Nodes::Kind::leaf || nodes.kind == Nodes::Kind::plain)
        return emit_end(nodes);
    std::vector<Expr*> parts;
    parts.reserve(nodes.parts.size());
    for (const Nodes& part : nodes.parts)
        parts.push_back(emit_parts(part, emit_end));
    if (nodes.kind == Nodes::Kind::inside)
        return parts[0];
    if (nodes.kind == Nodes::Kind::list)
        return ExprBuilder(module_, parts.empty() ? *body_.expr : *parts[0]).make(ExprKind::sequence, parts);
    if (nodes.kind == Nodes::Kind::branch)
        return ExprBuilder(module_, *nodes.expr)
            .make(ExprKind::conditional, {nodes.expr, parts[0], parts[1]});

    const ExprBuilder make(module_, *nodes.clauses[0]);
    std::vector<Expr*> clauses = nodes.clauses;
    const bool was_written_so = nodes.is_fresh || nodes.leaves().empty();
    for (Expr* result = parts[0];;) {
        const bool is_filter = result->kind == ExprKind::conditional &&
                               (*result)[2].kind == ExprKind::sequence && (*result)[2].operands.empty();
        if (is_filter) {
            clauses.push_back(make.where_clause(result->operands[0]));
            result = result->operands[1];
        } else if (!was_written_so && result->kind == ExprKind::flwor && !has_blocking(result->operands)) {
            clauses.insert(clauses.end(), result->operands.begin(), result->operands.end() - 1);
            result = result->operands.back();
        } else {
            return make.flwor(std::move(clauses), result);
        }
    }
}

Expr* Composer::emit_node(const Unbuilt& node, Use use) {
    const ExprBuilder make(module_, *node.maker);
    if (node.is_copy && use != Use::copy)
        return copy(*node.maker);
    if (use == Use::existence)
        return make.literal(Atomic::boolean(true));
    if (use != Use::typed && use != Use::text)
        return build(node);
    return make.make(ExprKind::cast, {string_of(node)},
                     CastTarget{QName(xs_namespace, "xs", "untypedAtomic"), AtomicType::untyped_atomic});
}

const Expr* Composer::with_outer_namespaces(const Unbuilt& node) {
    NamespaceBindings bindings = outer_namespaces(node);
    if (node.is_copy && !bindings.empty() && (content_of(node).kinds & Content::elements) != 0)
        throw GiveUp(node.origin);
    if (node.is_copy || !node.parent || node.maker->kind != ExprKind::element)
        return node.maker;
    Expr* result = module_.add_expr(*node.maker);
    result->as<Construction>().is_nested = false;
    NamespaceBindings& declared = result->as<Construction>().declared;
    std::erase_if(bindings, [&](const NamespaceBinding& binding) {
        return binding.prefix == result->as<Construction>().name.prefix() &&
               binding.uri != result->as<Construction>().name.uri();
    });
    declared.insert(declared.begin(), bindings.begin(), bindings.end());
    return result;
}

Expr* Composer::build(const Unbuilt& node) {
    Expr* maker = copy(*with_outer_namespaces(node));
    if (node.is_copy)
        return maker;
    const Unbuilt* const outer = std::exchange(focus_, nullptr);
    Expr* result = visit_operands(*maker).expr;
    focus_ = outer;
    return result;
}

// As concat() and string-join() of the content, which SQL can see through where that is one column.
Expr* Composer::string_of(const Unbuilt& node) {
    const ExprBuilder make(module_, *node.maker);
    const bool has_children = node.maker->kind == ExprKind::element || node.maker->kind == ExprKind::document;
    std::vector<Expr*> strings;
    const Unbuilt* const outer = std::exchange(focus_, nullptr);
    bool is_known = !(node.maker->kind == ExprKind::attribute &&
                      node.maker->as<Construction>().name.uri() == xml_namespace);
    for (const Expr* part : node.maker->operands) {
        Nodes content = visit(*copy(*part));
        unsigned kinds = 0;
        if (has_children) {
            content = adopt(node, content).map([&](const Nodes& end) {
                const unsigned own = content_of(*end.node).kinds;
                kinds |= own == Content::attributes ? 0 : own;
                return own == Content::attributes ? Nodes{} : end;
            });
        }
        // Atomic values are parted by spaces, and child nodes by nothing.
        const bool is_spaced = !has_children || kinds == Content::atomics;
        is_known &= is_spaced || (kinds & ~(Content::elements | Content::text_nodes)) == 0;
        if (part->kind == ExprKind::literal)
            strings.push_back(make.literal(Atomic::string(part->as<Atomic>().to_string())));
        else if (!content.is_empty())
            strings.push_back(make.call("string-join", {emit(content, Use::text),
                                                        make.literal(Atomic::string(is_spaced ? " " : ""))}));
    }
    focus_ = outer;
    if (!is_known)
        return make.call("string", {build(node)});
    if (strings.size() > 1)
        return make.call("concat", std::move(strings));
    return strings.empty() ? make.literal(Atomic::string("")) : strings[0];
}

}  // namespace xq
