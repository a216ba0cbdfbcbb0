// Paths, steps, predicates and the other postfix operators.
#include <fmt/core.h>

#include "syntax/parse/grammar.h"
#include "xdm/ascii.h"
#include "xdm/spelling.h"

namespace xq {
namespace {

Error unknown_axis(std::string_view name, Location place) {
    std::vector<std::string> names;
    for (int axis = 0; axis <= static_cast<int>(Axis::ancestor_or_self); ++axis)
        names.emplace_back(axis_name(static_cast<Axis>(axis)));
    return syntax_error(fmt::format("expected an axis, found \"{}\"", name), place)
        .with_hint(name == "namespace" ? "XQuery has no namespace axis. Use in-scope-prefixes()."
                                       : spelling_hint(name, names));
}

}  // namespace

Expr* Parser::parse_path() {
    const std::size_t start = scanner_.token_start();
    const bool is_absolute = scanner_.at("/");
    Expr* path = is_absolute ? make(ExprKind::root, start, {make(ExprKind::context_item, start)})
                             : parse_step(start, nullptr);
    if (is_absolute)
        path->location.length = 1;
    for (bool is_leading = is_absolute;; is_leading = false) {
        const std::size_t slash = scanner_.token_start();
        if (!scanner_.at("/") || ends_bare_expression(scanner_.at("//") ? "//" : "/"))
            return path;
        if (scanner_.accept("//"))
            path = make(ExprKind::step, slash, {path}, Step{Axis::descendant_or_self, {}});
        else if (scanner_.accept("/") && is_leading && !at_step())
            return path;
        path = parse_step(start, path);
    }
}

// A leading slash stands alone only if what follows it cannot begin a step.
bool Parser::at_step() {
    if (scanner_.at_name() || scanner_.at_number())
        return true;
    if (scanner_.at("<"))
        return !scanner_.at("<<") && !scanner_.at("<=");
    return std::string_view("*@.$(\"'?[%`").find(scanner_.peek()) != std::string_view::npos;
}

// In a bare expression, "$v/text {...}" is no constructor and "$v/name (...)" no call.
bool Parser::at_bare_name_step() {
    if (!is_bare_ || !scanner_.at_name() || at_uri_wildcard())
        return false;
    const Scanner::Mark before = scanner_.mark();
    scanner_.name("a name");
    const bool is_call = scanner_.peek() == '(' || scanner_.peek() == '#';
    scanner_.rewind(before);
    return !is_call;
}

// The input is null for the first step of a relative path.
Expr* Parser::parse_step(std::size_t path_start, Expr* input) {
    const std::size_t start = scanner_.token_start();
    if (input && at_bare_name_step())
        return parse_axis_step(input);
    const bool was_bare = std::exchange(is_bare_, false);
    Expr* primary = parse_primary();
    is_bare_ = was_bare;
    if (primary) {
        Expr* right = parse_postfix(start, primary);
        return input ? make(ExprKind::path, path_start, {input, right}) : right;
    }
    return parse_axis_step(input ? input : make(ExprKind::context_item, start));
}

Expr* Parser::parse_axis_step(Expr* input) {
    const std::size_t start = scanner_.token_start();
    Step step = parse_axis_and_test();
    std::vector<Expr*> operands{input};
    while (scanner_.at("["))
        operands.push_back(parse_predicate());
    return make(ExprKind::step, start, std::move(operands), std::move(step));
}

// Null if the step names none.
std::optional<Axis> Parser::parse_axis() {
    if (scanner_.accept("@"))
        return Axis::attribute;
    const Scanner::Mark before = scanner_.mark();
    const std::string_view name = scanner_.take_ncname();
    const Location place = scanner_.span_from(before.position);
    if (name.empty() || !scanner_.accept("::")) {
        scanner_.rewind(before);
        return std::nullopt;
    }
    if (const std::optional<Axis> axis = find_axis(unit_.is_papers_dialect ? ascii_lower(name) : name))
        return axis;
    throw unknown_axis(name, place);
}

Step Parser::parse_axis_and_test() {
    const std::size_t start = scanner_.token_start();
    if (scanner_.accept(".."))
        return {Axis::parent, {}};
    if (!scanner_.at_name() && !scanner_.at("*") && !scanner_.at("@"))
        scanner_.fail("an expression");

    const std::optional<Axis> axis = parse_axis();
    if (std::optional<NodeTest> test = parse_kind_test()) {
        if (!axis && test->kind == NodeKind::namespace_node)
            report("XQST0134", "XQuery has no namespace axis", scanner_.span_from(start));
        const Axis implied = test->kind == NodeKind::attribute ? Axis::attribute : Axis::child;
        return {axis.value_or(implied), std::move(*test)};
    }
    Step step{axis.value_or(Axis::child), {}};
    const bool is_for_elements = step.axis != Axis::attribute;
    step.test.kind = is_for_elements ? NodeKind::element : NodeKind::attribute;
    step.test.name = parse_name_test(is_for_elements);
    scanner_.suspect(scanner_.span_from(start));
    return step;
}

NameTest Parser::parse_name_test(bool is_for_elements) {
    const std::size_t start = scanner_.token_start();
    if (scanner_.take("*")) {
        if (scanner_.peek() != ':' || !scanner_.looking_at_name(1))
            return {};
        scanner_.take(":");
        return {std::nullopt, std::string(scanner_.take_ncname())};
    }

    const Scanner::Mark before = scanner_.mark();
    if (std::optional<std::string> uri = scanner_.take_braced_uri()) {
        if (scanner_.take("*"))
            return {std::move(uri), std::nullopt};
    } else if (const std::string_view prefix = scanner_.take_ncname();
               !prefix.empty() && scanner_.take(":*")) {
        return {std::string(namespace_of(prefix, scanner_.span_from(start))), std::nullopt};
    }
    scanner_.rewind(before);

    const LexicalName written = scanner_.name("a name or \"*\"");
    const QName name = is_for_elements ? resolve_element_name(written) : resolve(written);
    return {std::string(name.uri()), std::string(name.local())};
}

Expr* Parser::parse_predicate() {
    scanner_.expect("[");
    Expr* predicate = parse_expr();
    scanner_.expect("]");
    return predicate;
}

Expr* Parser::parse_postfix(std::size_t start, Expr* base) {
    for (;;) {
        if (scanner_.at("["))
            base = make(ExprKind::filter, start, {base, parse_predicate()});
        else if (scanner_.at("(") && !at_parenthesized_text())
            base = make(ExprKind::dynamic_call, start, parse_arguments({base}));
        else if (scanner_.at("?") && !ends_bare_expression("?"))
            base = parse_lookup(start, base);
        else
            return base;
    }
}

Expr* Parser::parse_lookup(std::size_t start, Expr* input) {
    scanner_.expect("?");
    const std::size_t key_start = scanner_.token_start();
    if (scanner_.accept("*"))
        return make(ExprKind::lookup, start, {input});
    Expr* key = nullptr;
    if (scanner_.at("(")) {
        key = parse_parenthesized();
    } else if (scanner_.at_number()) {
        key = parse_literal();
        if (key->as<Atomic>().type() != AtomicType::integer)
            throw syntax_error("a number after \"?\" must be an integer", key->location);
    } else {
        key = make_string(key_start, scanner_.ncname(R"(a name, an integer, "*" or "(" after "?")"));
    }
    return make(ExprKind::lookup, start, {input, key});
}

}  // namespace xq
