// Primary expressions: literals, variables, calls, maps, arrays and computed constructors.
#include <charconv>

#include "syntax/parse/grammar.h"
#include "xdm/atomic/cast.h"

namespace xq {
namespace {

struct ComputedConstructor {
    std::string_view keyword;
    ExprKind kind;
    bool has_name;
};

constexpr ComputedConstructor computed_constructors[] = {
    {"element", ExprKind::element, true},
    {"attribute", ExprKind::attribute, true},
    {"processing-instruction", ExprKind::processing_instruction, true},
    {"namespace", ExprKind::namespace_node, true},
    {"document", ExprKind::document, false},
    {"text", ExprKind::text, false},
    {"comment", ExprKind::comment, false},
    {"array", ExprKind::curly_array, false},
};

// In "element div {...}" the second word is a name, and in "element div 2" an operator.
bool at_name_and_brace(Scanner& scanner) {
    if (!scanner.at_name())
        return false;
    const Scanner::Mark before = scanner.mark();
    scanner.name("a name");
    const bool found = scanner.at("{");
    scanner.rewind(before);
    return found;
}

AtomicType type_of_number(std::string_view digits) {
    if (digits.find_first_of("eE") != std::string_view::npos)
        return AtomicType::float64;
    return digits.find('.') != std::string_view::npos ? AtomicType::decimal : AtomicType::integer;
}

}  // namespace

// Null if what comes next can only be an axis step.
Expr* Parser::parse_primary() {
    const std::size_t start = scanner_.token_start();
    if (scanner_.at_number() || scanner_.at_string())
        return parse_literal();
    switch (scanner_.peek()) {
    case '$':
        return parse_variable_use();
    case '(':
        return parse_parenthesized();
    case '<':
        return parse_direct_constructor();
    case '[':
        return parse_square_array();
    case '%':
        return parse_inline_function();
    case '?':
        return parse_lookup(start, make(ExprKind::context_item, start));
    case '`':
        return parse_string_constructor();
    case '.':
        return !scanner_.at("..") && scanner_.accept(".") ? make(ExprKind::context_item, start) : nullptr;
    default:
        return scanner_.at_name() ? parse_named_primary() : nullptr;
    }
}

Expr* Parser::parse_named_primary() {
    if (scanner_.at("function", "("))
        return parse_inline_function();
    if (at_kind_test() || at_uri_wildcard())
        return nullptr;

    const Scanner::Mark before = scanner_.mark();
    const std::size_t start = before.position;
    const LexicalName name = scanner_.name("a name");
    if (scanner_.at("(")) {
        QName function = resolve_function_name(name);
        return make_call(start, std::move(function), parse_arguments());
    }
    if (scanner_.accept("#"))
        return parse_function_ref(name);
    if (Expr* braced = name.is_ncname() ? parse_braced_primary(name.local, start) : nullptr)
        return braced;
    scanner_.rewind(before);
    return nullptr;
}

bool Parser::at_uri_wildcard() {
    const Scanner::Mark before = scanner_.mark();
    const bool found = scanner_.take_braced_uri() && scanner_.looking_at("*");
    scanner_.rewind(before);
    return found;
}

// After "#".
Expr* Parser::parse_function_ref(const LexicalName& name) {
    if (!scanner_.at_number())
        scanner_.fail("the number of the function's arguments");
    const std::size_t start = scanner_.position();
    const std::string_view digits = scanner_.number();
    if (type_of_number(digits) != AtomicType::integer)
        throw syntax_error("a number after \"#\" must be an integer", scanner_.span_from(start));
    Callee callee{resolve_function_name(name), 0, nullptr, nullptr, namespaces_};
    if (std::from_chars(digits.begin(), digits.end(), callee.arity).ec != std::errc())
        report("FOAR0002", "number of arguments is out of range", scanner_.span_from(start));
    return make(ExprKind::function_ref, name.location.offset, {}, std::move(callee));
}

// After a word that may be a keyword. Null if it is not.
Expr* Parser::parse_braced_primary(std::string_view keyword, std::size_t start) {
    const bool at_brace = scanner_.at("{");
    if (at_brace && scanner_.is_keyword(keyword, "map"))
        return parse_map(start);
    if (at_brace && (scanner_.is_keyword(keyword, "ordered") || scanner_.is_keyword(keyword, "unordered")))
        return parse_enclosed();
    for (const ComputedConstructor& constructor : computed_constructors) {
        if (!scanner_.is_keyword(keyword, constructor.keyword))
            continue;
        if (constructor.has_name && (at_brace || at_name_and_brace(scanner_)))
            return parse_named_constructor(constructor.kind, start);
        if (at_brace)
            return make(constructor.kind, start, {parse_enclosed()});
    }
    return nullptr;
}

Expr* Parser::parse_named_constructor(ExprKind kind, std::size_t start) {
    Construction construction;
    std::vector<Expr*> operands;
    if (scanner_.at("{")) {
        if (kind != ExprKind::namespace_node && scanner_.at("{", "}")) {
            scanner_.expect("{");
            scanner_.fail("an expression for the name");
        }
        operands.push_back(parse_enclosed());
        construction.namespaces = namespaces_;
    } else if (kind == ExprKind::element) {
        construction.name = resolve_element_name(scanner_.name("an element name"));
    } else if (kind == ExprKind::attribute) {
        construction.name = resolve(scanner_.name("an attribute name"));
    } else {
        construction.name = QName(scanner_.ncname("a name without a prefix"));
    }
    if (kind == ExprKind::element)
        construction.declared = constructor_namespaces_;
    operands.push_back(parse_enclosed());
    return make(kind, start, std::move(operands), std::move(construction));
}

Expr* Parser::parse_literal() {
    const std::size_t start = scanner_.token_start();
    if (!scanner_.at_number())
        return make_string(start, scanner_.string_literal("a string or a number"));
    const std::string_view digits = scanner_.number();
    try {
        return make(ExprKind::literal, start, {}, cast(Atomic::string(digits), type_of_number(digits)));
    } catch (const Error& error) {
        throw Error("FOAR0002", "number is out of range")
            .with_detail(error.detail)
            .at(scanner_.span_from(start));
    }
}

Expr* Parser::parse_variable_use() {
    const std::size_t start = scanner_.token_start();
    scanner_.expect("$");
    return make(ExprKind::variable, start, {}, VariableUse{resolve(scanner_.name("a variable name"))});
}

Expr* Parser::parse_parenthesized() {
    const std::size_t start = scanner_.token_start();
    return scanner_.accept("(", ")") ? make(ExprKind::sequence, start) : parse_in_parentheses();
}

std::vector<Expr*> Parser::parse_arguments(std::vector<Expr*> leading) {
    scanner_.expect("(");
    if (scanner_.accept(")"))
        return leading;
    do {
        const std::size_t start = scanner_.token_start();
        const bool is_placeholder = (scanner_.at("?", ",") || scanner_.at("?", ")")) && scanner_.accept("?");
        leading.push_back(is_placeholder ? make(ExprKind::placeholder, start) : parse_single());
    } while (scanner_.expect_either(",", ")"));
    return leading;
}

Expr* Parser::parse_map(std::size_t start) {
    scanner_.expect("{");
    std::vector<Expr*> operands;
    if (!scanner_.accept("}")) {
        do {
            operands.push_back(parse_single());
            scanner_.expect(":");
            operands.push_back(parse_single());
        } while (scanner_.expect_either(",", "}"));
    }
    return make(ExprKind::map, start, std::move(operands));
}

Expr* Parser::parse_square_array() {
    const std::size_t start = scanner_.token_start();
    scanner_.expect("[");
    std::vector<Expr*> members;
    if (!scanner_.accept("]")) {
        do {
            members.push_back(parse_single());
        } while (scanner_.expect_either(",", "]"));
    }
    return make(ExprKind::square_array, start, std::move(members));
}

Expr* Parser::parse_string_constructor() {
    const std::size_t start = scanner_.token_start();
    if (!scanner_.accept("``["))
        scanner_.fail("an expression");
    const Location opening = scanner_.span_from(start);
    std::vector<Expr*> parts;
    while (!scanner_.take("]``")) {
        if (scanner_.take("`{")) {
            if (!scanner_.at("}`"))
                parts.push_back(parse_expr());
            scanner_.expect("}`");
            continue;
        }
        const std::size_t part_start = scanner_.position();
        std::string characters;
        while (!scanner_.looking_at("]``") && !scanner_.looking_at("`{")) {
            if (scanner_.peek() == '\0')
                throw syntax_error("string constructor is not closed by \"]``\"", opening);
            characters += scanner_.take_byte();
        }
        parts.push_back(make_string(part_start, characters));
    }
    return make(ExprKind::string_constructor, start, std::move(parts));
}

}  // namespace xq
