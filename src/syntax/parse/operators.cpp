// Operators, from "or" down to "!".
#include <fmt/core.h>

#include "syntax/parse/grammar.h"

namespace xq {
namespace {

enum Precedence : int {
    disjunction,
    conjunction,
    comparison,
    concatenation,
    range,
    addition,
    multiplication,
    set_union,
    set_intersection,
};

struct BinaryOperator {
    std::string_view token;
    Precedence precedence;
    ExprKind kind;
    std::optional<Comparison> comparison = std::nullopt;
    std::optional<ArithmeticOp> arithmetic = std::nullopt;
};

// A token comes before any that is a prefix of it.
constexpr BinaryOperator binary_operators[] = {
    {"or", disjunction, ExprKind::logical_or},
    {"and", conjunction, ExprKind::logical_and},
    {"is", comparison, ExprKind::node_compare, Comparison::eq},
    {"<<", comparison, ExprKind::node_compare, Comparison::lt},
    {">>", comparison, ExprKind::node_compare, Comparison::gt},
    {"=", comparison, ExprKind::general_compare, Comparison::eq},
    {"!=", comparison, ExprKind::general_compare, Comparison::ne},
    {"<=", comparison, ExprKind::general_compare, Comparison::le},
    {"<", comparison, ExprKind::general_compare, Comparison::lt},
    {">=", comparison, ExprKind::general_compare, Comparison::ge},
    {">", comparison, ExprKind::general_compare, Comparison::gt},
    {"eq", comparison, ExprKind::value_compare, Comparison::eq},
    {"ne", comparison, ExprKind::value_compare, Comparison::ne},
    {"lt", comparison, ExprKind::value_compare, Comparison::lt},
    {"le", comparison, ExprKind::value_compare, Comparison::le},
    {"gt", comparison, ExprKind::value_compare, Comparison::gt},
    {"ge", comparison, ExprKind::value_compare, Comparison::ge},
    {"||", concatenation, ExprKind::call},
    {"to", range, ExprKind::range},
    {"+", addition, ExprKind::arithmetic, {}, ArithmeticOp::add},
    {"-", addition, ExprKind::arithmetic, {}, ArithmeticOp::subtract},
    {"*", multiplication, ExprKind::arithmetic, {}, ArithmeticOp::multiply},
    {"div", multiplication, ExprKind::arithmetic, {}, ArithmeticOp::divide},
    {"idiv", multiplication, ExprKind::arithmetic, {}, ArithmeticOp::integer_divide},
    {"mod", multiplication, ExprKind::arithmetic, {}, ArithmeticOp::modulo},
    {"union", set_union, ExprKind::node_union},
    {"|", set_union, ExprKind::node_union},
    {"intersect", set_intersection, ExprKind::node_intersect},
    {"except", set_intersection, ExprKind::node_except},
};

const BinaryOperator* next_operator(Scanner& scanner) {
    const char first = scanner.next_character();
    const bool is_word = scanner.looking_at_name();  // then try every keyword, for the sake of hints
    for (const BinaryOperator& candidate : binary_operators) {
        if ((is_word || candidate.token.front() == first) && scanner.at(candidate.token))
            return &candidate;
    }
    return nullptr;
}

void refuse_chain(Scanner& scanner, const BinaryOperator& previous) {
    const BinaryOperator* next = next_operator(scanner);
    if (!next || next->precedence != previous.precedence)
        return;
    const std::size_t start = scanner.position();
    scanner.expect(next->token);
    throw syntax_error(
        fmt::format(R"("{}" cannot follow "{}" without parentheses)", next->token, previous.token),
        scanner.span_from(start))
        .with_hint(previous.precedence == comparison ? "Join two comparisons with \"and\"." : "");
}

}  // namespace

Expr* Parser::parse_binary(int min_precedence) {
    const std::size_t start = scanner_.token_start();
    Expr* left = parse_type_operators();
    for (;;) {
        const BinaryOperator* found = next_operator(scanner_);
        if (!found || found->precedence < min_precedence || ends_bare_expression(found->token))
            return left;
        scanner_.expect(found->token);
        std::vector<Expr*> operands{left, parse_binary(found->precedence + 1)};
        if (found->precedence == concatenation) {
            while (scanner_.accept(found->token))
                operands.push_back(parse_binary(found->precedence + 1));
            left = make_call(start, QName(fn_namespace, "fn", "concat"), std::move(operands));
            continue;
        }
        left = make(found->kind, start, std::move(operands));
        if (found->comparison)
            left->detail = *found->comparison;
        if (found->arithmetic)
            left->detail = *found->arithmetic;
        if ((found->precedence == comparison || found->precedence == range) &&
            !(is_bare_ && scanner_.at("<")))
            refuse_chain(scanner_, *found);
    }
}

Expr* Parser::parse_type_operators() {
    const std::size_t start = scanner_.token_start();
    Expr* expr = parse_unary();
    while (scanner_.accept("=>"))
        expr = parse_arrow(start, expr);
    return scanner_.at_name() ? parse_type_suffixes(start, expr) : expr;
}

Expr* Parser::parse_type_suffixes(std::size_t start, Expr* operand) {
    const auto accept_phrase = [this](std::string_view first, std::string_view second) {
        if (!scanner_.accept(first))
            return false;
        scanner_.expect(second);
        return true;
    };
    if (accept_phrase("cast", "as"))
        operand = make(ExprKind::cast, start, {operand}, parse_cast_target());
    if (accept_phrase("castable", "as"))
        operand = make(ExprKind::castable, start, {operand}, parse_cast_target());
    if (accept_phrase("treat", "as"))
        operand = make(ExprKind::treat, start, {operand}, parse_sequence_type());
    if (accept_phrase("instance", "of"))
        operand = make(ExprKind::instance_of, start, {operand}, parse_sequence_type());
    return operand;
}

Expr* Parser::parse_arrow(std::size_t start, Expr* input) {
    if (scanner_.at("$") || scanner_.at("(")) {
        Expr* function = scanner_.at("$") ? parse_variable_use() : parse_parenthesized();
        return make(ExprKind::dynamic_call, start, parse_arguments({function, input}));
    }
    const LexicalName written = scanner_.name("a function name, a variable or \"(\"");
    QName name = resolve(written, function_namespace_);
    return make_call(written.location.offset, std::move(name), parse_arguments({input}));
}

Expr* Parser::parse_unary() {
    const std::size_t start = scanner_.token_start();
    // Only the parity matters, except that any sign at all demands a number.
    std::optional<bool> negates;
    while (scanner_.at("-") || scanner_.at("+"))
        negates = negates.value_or(false) != scanner_.expect_either("-", "+");

    const std::size_t operand_start = scanner_.token_start();
    Expr* operand = scanner_.at("(#") ? parse_extension() : parse_validate();
    if (!operand) {
        operand = parse_path();
        while (scanner_.at("!") && !scanner_.at("!=") && !ends_bare_expression("!") && scanner_.accept("!"))
            operand = make(ExprKind::simple_map, operand_start, {operand, parse_path()});
    }
    if (!negates)
        return operand;
    return make(*negates ? ExprKind::unary_minus : ExprKind::unary_plus, start, {operand});
}

// Null if there is no validate expression here.
Expr* Parser::parse_validate() {
    const std::size_t start = scanner_.token_start();
    if (!scanner_.looking_at("validate"))
        return nullptr;
    if (scanner_.at("validate", "{"))
        scanner_.expect("validate");
    else if (scanner_.accept("validate", "type"))
        scanner_.name("a type name");
    else if (!scanner_.accept("validate", "lax") && !scanner_.accept("validate", "strict"))
        return nullptr;
    report("XQST0075", "validate expressions are not supported", scanner_.span_from(start));
    return parse_enclosed();
}

// No pragma means anything here, so the expression that follows them stands alone.
Expr* Parser::parse_extension() {
    const std::size_t start = scanner_.token_start();
    while (scanner_.accept("(#")) {
        scanner_.take_space();
        if (!scanner_.looking_at_name())
            throw scanner_.unexpected("a pragma name");
        resolve(scanner_.name("a pragma name"));
        if (!scanner_.take_space() && !scanner_.looking_at("#)"))
            throw scanner_.unexpected("white space or \"#)\"");
        scanner_.take_until("#)", "pragma", start);
    }
    if (scanner_.at("{", "}"))
        report("XQST0079", "pragma is unknown and has no expression to fall back on",
               scanner_.span_from(start));
    return parse_enclosed();
}

}  // namespace xq
