// Sequences, and the expressions that choose: if, switch, typeswitch and try.
#include "syntax/parse/grammar.h"
#include "xdm/host.h"

namespace xq {

Expr* Parser::parse_expr() {
    const std::size_t start = scanner_.token_start();
    const bool was_bare = std::exchange(is_bare_, false);
    std::vector<Expr*> items;
    do {
        items.push_back(parse_sortby(parse_single()));
    } while (scanner_.accept(","));
    is_bare_ = was_bare;
    return items.size() == 1 ? items.front() : make(ExprKind::sequence, start, std::move(items));
}

Expr* Parser::parse_single() {
    check_stack();
    const std::size_t start = scanner_.token_start();
    if (!scanner_.at_name())
        return parse_binary(0);
    if (at_initial_clause())
        return parse_flwor();
    if (scanner_.at("some", "$") || scanner_.at("every", "$"))
        return parse_quantified(scanner_.expect_either("some", "every") ? ExprKind::some : ExprKind::every,
                                start);
    if (scanner_.at("if", "("))
        return parse_if();
    if (scanner_.at("switch", "("))
        return parse_switch();
    if (scanner_.at("typeswitch", "("))
        return parse_typeswitch();
    if (scanner_.at("try", "{"))
        return parse_try();
    if (Expr* update = parse_update())
        return update;
    return parse_binary(0);
}

Expr* Parser::parse_enclosed() {
    const std::size_t start = scanner_.token_start();
    scanner_.expect("{");
    if (scanner_.accept("}"))
        return make(ExprKind::sequence, start);
    Expr* content = parse_expr();
    scanner_.expect("}");
    return content;
}

Expr* Parser::parse_in_parentheses() {
    scanner_.expect("(");
    Expr* content = parse_expr();
    scanner_.expect(")");
    return content;
}

Expr* Parser::parse_if() {
    const std::size_t start = scanner_.token_start();
    scanner_.expect("if");
    Expr* condition = parse_in_parentheses();
    scanner_.expect("then");
    Expr* consequence = parse_single();
    if (!scanner_.accept("else")) {
        Error error = scanner_.unexpected("\"else\"");
        if (error.hint.empty())
            error.hint = R"x(Every "if" needs an "else". Write "else ()" for no result.)x";
        throw std::move(error);
    }
    return make(ExprKind::conditional, start, {condition, consequence, parse_single()});
}

Expr* Parser::parse_switch() {
    const std::size_t start = scanner_.token_start();
    scanner_.expect("switch");
    std::vector<Expr*> operands{parse_in_parentheses()};
    std::size_t case_start = scanner_.token_start();
    scanner_.expect("case");
    do {
        std::vector<Expr*> parts;
        do {
            parts.push_back(parse_single());
        } while (scanner_.expect_either("case", "return"));
        parts.push_back(parse_single());
        operands.push_back(make(ExprKind::switch_case, case_start, std::move(parts)));
        case_start = scanner_.token_start();
    } while (scanner_.expect_either("case", "default"));
    scanner_.expect("return");
    operands.push_back(parse_single());
    return make(ExprKind::switch_on, start, std::move(operands));
}

Expr* Parser::parse_typeswitch() {
    const std::size_t start = scanner_.token_start();
    scanner_.expect("typeswitch");
    std::vector<Expr*> operands{parse_in_parentheses()};
    std::size_t case_start = scanner_.token_start();
    scanner_.expect("case");
    do {
        operands.push_back(parse_typeswitch_case(case_start, false));
        case_start = scanner_.token_start();
    } while (scanner_.expect_either("case", "default"));
    operands.push_back(parse_typeswitch_case(case_start, true));
    return make(ExprKind::typeswitch, start, std::move(operands));
}

Expr* Parser::parse_typeswitch_case(std::size_t start, bool is_default) {
    Variable* variable = scanner_.at("$") ? parse_variable() : nullptr;
    std::vector<SequenceType> types;
    if (!is_default) {
        if (variable)
            scanner_.expect("as");
        do {
            types.push_back(parse_sequence_type());
        } while (scanner_.accept("|"));
    }
    scanner_.expect("return");
    Expr* branch = make(ExprKind::typeswitch_case, start, {parse_single()}, std::move(types));
    if (variable)
        branch->variables.push_back(variable);
    return branch;
}

Expr* Parser::parse_try() {
    const std::size_t start = scanner_.token_start();
    scanner_.expect("try");
    std::vector<Expr*> operands{parse_enclosed()};
    do {
        const std::size_t clause_start = scanner_.token_start();
        scanner_.expect("catch");
        std::vector<NameTest> codes;
        do {
            codes.push_back(parse_name_test(true));
        } while (scanner_.accept("|"));
        operands.push_back(make(ExprKind::catch_clause, clause_start, {parse_enclosed()}, std::move(codes)));
    } while (scanner_.at("catch"));
    return make(ExprKind::try_catch, start, std::move(operands));
}

}  // namespace xq
