// The expressions of the XQuery Update Facility.
#include "syntax/parse/grammar.h"

namespace xq {

// Null if none begins here.
Expr* Parser::parse_update() {
    const std::size_t start = scanner_.token_start();
    if (scanner_.at("copy", "$"))
        return parse_copy_modify(start);
    if (scanner_.accept("insert", "node") || scanner_.accept("insert", "nodes"))
        return parse_insert(start);
    if (scanner_.accept("delete", "node") || scanner_.accept("delete", "nodes"))
        return make(ExprKind::delete_nodes, start, {parse_single()});
    if (scanner_.accept("replace", "node"))
        return parse_with_target(ExprKind::replace_node, start, "with");
    if (scanner_.accept("replace", "value")) {
        scanner_.expect("of");
        scanner_.expect("node");
        return parse_with_target(ExprKind::replace_value, start, "with");
    }
    if (!scanner_.accept("rename", "node"))
        return nullptr;
    Expr* rename = parse_with_target(ExprKind::rename_node, start, "as");
    rename->detail = Construction{{}, {}, namespaces_};
    return rename;
}

Expr* Parser::parse_copy_modify(std::size_t start) {
    scanner_.expect("copy");
    std::vector<Expr*> operands;
    do {
        const std::size_t clause_start = scanner_.token_start();
        Variable* variable = parse_variable();
        scanner_.expect(":=");
        operands.push_back(make(ExprKind::copy_clause, clause_start, {parse_single()}));
        operands.back()->variables.push_back(variable);
    } while (scanner_.expect_either(",", "modify"));
    operands.push_back(parse_single());
    if (scanner_.at(","))
        throw scanner_.unexpected("\"return\"")
            .with_hint("Put several updates in parentheses: modify (..., ...).");
    scanner_.expect("return");
    operands.push_back(parse_single());
    return make(ExprKind::copy_modify, start, std::move(operands));
}

Expr* Parser::parse_insert(std::size_t start) {
    Expr* source = parse_single();
    const InsertPosition position = parse_insert_position();
    return make(ExprKind::insert_nodes, start, {source, parse_single()}, position);
}

InsertPosition Parser::parse_insert_position() {
    if (scanner_.accept("as")) {
        const bool is_first = scanner_.expect_either("first", "last");
        scanner_.expect("into");
        return is_first ? InsertPosition::first : InsertPosition::last;
    }
    if (scanner_.accept("before"))
        return InsertPosition::before;
    if (scanner_.accept("after"))
        return InsertPosition::after;
    if (!scanner_.accept("into"))
        scanner_.fail(R"("into", "as first into", "as last into", "before" or "after")");
    return InsertPosition::into;
}

Expr* Parser::parse_with_target(ExprKind kind, std::size_t start, std::string_view separator) {
    Expr* target = parse_single();
    scanner_.expect(separator);
    return make(kind, start, {parse_single(), target});
}

void Parser::parse_revalidation(std::size_t start) {
    if (!scanner_.accept("skip")) {
        if (!scanner_.accept("strict") && !scanner_.accept("lax"))
            scanner_.fail(R"("strict", "lax" or "skip")");
        report("XUST0026", "revalidation is not supported", scanner_.span_from(start),
               "The only mode is \"skip\".");
    }
    declare_once("revalidation", "XUST0003", start);
}

}  // namespace xq
