// FLWOR and quantified expressions.
#include <fmt/core.h>

#include "syntax/parse/grammar.h"
#include "xdm/host.h"

namespace xq {

bool Parser::at_initial_clause() {
    return scanner_.at("for", "$") || scanner_.at("let", "$") || scanner_.at("for", "tumbling") ||
           scanner_.at("for", "sliding");
}

Expr* Parser::parse_flwor() {
    const std::size_t start = scanner_.token_start();
    std::vector<Expr*> operands;
    const bool was_bare = std::exchange(is_bare_, false);
    while (!scanner_.accept("return"))
        parse_clause(operands);
    is_bare_ = was_bare;
    operands.push_back(parse_single());
    return parse_sortby(make(ExprKind::flwor, start, std::move(operands)));
}

void Parser::parse_clause(std::vector<Expr*>& clauses) {
    const std::size_t start = scanner_.token_start();
    if (scanner_.accept("for")) {
        if (scanner_.at("tumbling") || scanner_.at("sliding")) {
            clauses.push_back(parse_window(start));
            return;
        }
        do {
            clauses.push_back(parse_for_binding());
        } while (scanner_.accept(","));
    } else if (scanner_.accept("let")) {
        do {
            clauses.push_back(parse_let_binding());
        } while (scanner_.accept(","));
    } else if (scanner_.accept("where")) {
        clauses.push_back(make(ExprKind::where_clause, start, {parse_single()}));
    } else if (scanner_.accept("group")) {
        parse_group_by(start, clauses);
    } else if (scanner_.accept("stable") || scanner_.at("order")) {
        scanner_.expect("order");
        scanner_.expect("by");
        std::vector<Expr*> keys;
        do {
            keys.push_back(parse_order_key());
        } while (scanner_.accept(","));
        clauses.push_back(make(ExprKind::order_clause, start, std::move(keys)));
    } else if (scanner_.accept("count")) {
        Variable* counter = parse_variable();
        clauses.push_back(make(ExprKind::count_clause, start));
        clauses.back()->variables.push_back(counter);
    } else {
        scanner_.fail("\"return\" or another clause");
    }
}

Expr* Parser::parse_for_binding() {
    const std::size_t start = scanner_.token_start();
    std::vector<Variable*> variables{parse_typed_variable()};
    const ForOptions options{scanner_.accept("allowing")};
    if (options.allowing_empty)
        scanner_.expect("empty");
    if (scanner_.accept("at")) {
        variables.push_back(parse_variable());
        if (variables[0]->name == variables[1]->name) {
            report("XQST0089",
                   fmt::format("${} names both the item and its position", variables[1]->name.lexical()),
                   variables[1]->location);
        }
    }
    scanner_.expect("in");
    Expr* clause = make(ExprKind::for_clause, start, {parse_single()}, options);
    clause->variables = std::move(variables);
    return clause;
}

Expr* Parser::parse_let_binding() {
    const std::size_t start = scanner_.token_start();
    Variable* variable = parse_typed_variable();
    scanner_.expect(":=");
    Expr* clause = make(ExprKind::let_clause, start, {parse_single()});
    clause->variables.push_back(variable);
    return clause;
}

Expr* Parser::parse_window(std::size_t start) {
    WindowOptions options;
    options.sliding = scanner_.expect_either("sliding", "tumbling");
    scanner_.expect("window");
    std::vector<Variable*> variables{parse_typed_variable()};
    scanner_.expect("in");
    std::vector<Expr*> operands{parse_single()};

    scanner_.expect("start");
    options.start = parse_window_variables(variables);
    operands.push_back(parse_single());
    options.only_end = scanner_.accept("only");
    if (options.only_end || options.sliding || scanner_.at("end")) {
        scanner_.expect("end");
        options.end = parse_window_variables(variables);
        operands.push_back(parse_single());
    }

    NameSet names;
    for (const Variable* variable : variables) {
        if (!names.insert(variable->name).second) {
            report("XQST0103",
                   fmt::format("window clause binds ${} more than once", variable->name.lexical()),
                   variable->location);
        }
    }
    Expr* clause = make(ExprKind::window_clause, start, std::move(operands), options);
    clause->variables = std::move(variables);
    return clause;
}

// Up to and including "when".
WindowOptions::Bindings Parser::parse_window_variables(std::vector<Variable*>& variables) {
    const auto add_if = [&](bool is_present) -> std::uint8_t {
        if (!is_present)
            return 0;
        variables.push_back(parse_variable());
        return static_cast<std::uint8_t>(variables.size() - 1);
    };
    WindowOptions::Bindings bindings;
    bindings.current = add_if(scanner_.at("$"));
    bindings.position = add_if(scanner_.accept("at"));
    bindings.previous = add_if(scanner_.accept("previous"));
    bindings.next = add_if(scanner_.accept("next"));
    scanner_.expect("when");
    return bindings;
}

void Parser::parse_group_by(std::size_t start, std::vector<Expr*>& clauses) {
    scanner_.expect("by");
    std::vector<Expr*> keys;
    std::vector<Variable*> variables;
    GroupOptions options;
    do {
        const std::size_t key_start = scanner_.token_start();
        Variable* key = parse_variable();
        variables.push_back(key);
        keys.push_back(make(ExprKind::variable, key_start, {}, VariableUse{key->name}));
        if (scanner_.at("as") || scanner_.at(":=")) {
            Variable* ungrouped = module_->add_variable(*key);
            ungrouped->type = parse_type_declaration();
            scanner_.expect(":=");
            Expr* value = parse_single();
            if (ungrouped->type)  // it describes the atomized key
                value = make_call(value->location.offset, QName(fn_namespace, "fn", "data"), {value});
            clauses.push_back(make(ExprKind::let_clause, key_start, {value}));
            clauses.back()->variables.push_back(ungrouped);
        }
        options.collations.push_back(scanner_.accept("collation") ? parse_collation("XQST0076") : "");
    } while (scanner_.accept(","));
    clauses.push_back(make(ExprKind::group_clause, start, std::move(keys), std::move(options)));
    clauses.back()->variables = std::move(variables);
}

Expr* Parser::parse_order_key() {
    const std::size_t start = scanner_.token_start();
    Expr* key = parse_single();
    OrderOptions options;
    options.descending = !scanner_.accept("ascending") && scanner_.accept("descending");
    options.empty_greatest =
        scanner_.accept("empty") ? scanner_.expect_either("greatest", "least") : empty_greatest_;
    if (scanner_.accept("collation"))
        options.collation = parse_collation("XQST0076");
    if (scanner_.looking_at("desc") || scanner_.looking_at("asc") || scanner_.looking_at("DESC") ||
        scanner_.looking_at("ASC")) {
        throw scanner_.unexpected("\"return\" or another clause")
            .with_hint(R"(The direction of a key is "ascending" or "descending", and comes right after it.)");
    }
    return make(ExprKind::order_key, start, {key}, std::move(options));
}

// After "some", "every", or the comma between two of their bindings.
Expr* Parser::parse_quantified(ExprKind kind, std::size_t start) {
    check_stack();
    Variable* variable = parse_typed_variable();
    scanner_.expect("in");
    Expr* domain = parse_single();
    Expr* condition = scanner_.expect_either("satisfies", ",")
                          ? parse_single()
                          : parse_quantified(kind, scanner_.token_start());
    Expr* expr = make(kind, start, {domain, condition});
    expr->variables.push_back(variable);
    return expr;
}

}  // namespace xq
