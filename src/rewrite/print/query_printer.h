// Prints a bound query as standard XQuery, whatever its dialect, and lets a subclass replace expressions.
#pragma once

#include <optional>
#include <string>

#include "rewrite/print/variable_names.h"
#include "rewrite/print/vocabulary.h"
#include "syntax/module.h"

namespace xq::writing {

// What becomes of the nodes that an expression gives.
enum class Fate : std::uint8_t {
    nodes,     // anything
    result,    // they end up in the query's result
    copy,      // only their names and content count
    value,     // they are atomized
    presence,  // only their number counts
    truth,     // the whole expression is a condition
};

class QueryPrinter {
public:
    explicit QueryPrinter(Module& module);
    QueryPrinter(const QueryPrinter&) = delete;
    QueryPrinter& operator=(const QueryPrinter&) = delete;
    virtual ~QueryPrinter() = default;

    std::string print_query();

protected:
    virtual std::optional<Code> substitute(const Expr& expr, Fate use) = 0;

    Code print(const Expr& expr, Fate use);
    Code print_as_written(const Expr& expr, Fate use);
    Code add_global(std::string_view hint);  // for own_declarations_

    Module& module_;
    Vocabulary vocabulary_;
    std::string own_declarations_;  // to go before the query's

private:
    // The use of an expression's parts, when it gives their items one after another.
    static Fate for_items(Fate use) { return use == Fate::truth ? Fate::presence : use; }

    // query_printer.cpp
    std::vector<Code> print_operands(const Expr& expr, Fate use, std::size_t first = 0);
    Code print_operator(const Expr& expr, Fate use);
    Code print_type_operator(const Expr& expr);
    Code print_step(const Expr& step);
    Code print_call(const Expr& expr, Fate use);
    Code print_function_item(const Expr& expr);
    Code print_collection(const Expr& expr);

    // query_printer_clauses.cpp
    Code print_flwor(const Expr& flwor, Fate use);
    Clause print_clause(const Expr& clause);
    std::string print_window(const Expr& clause);
    std::string print_order(const Expr& clause);
    std::string print_group(const Expr& clause);
    Code print_cases(const Expr& expr, Fate use);
    Code print_update(const Expr& expr);

    // query_printer_constructors.cpp
    Code print_constructor(const Expr& expr, Fate use);
    Code print_direct_element(const Expr& element, Fate use);
    std::string print_direct_attribute(const Expr& attribute);
    bool is_direct(const Expr& constructor) const;

    // query_printer_prolog.cpp
    std::string print_declarations();
    std::string print_function(const FunctionDeclaration& function);

    VariableNames names_;
    std::size_t declared_namespaces_ = 0;  // by the direct constructors around the current place
};

bool is_plain_loop(const Expr& clause);  // "for $x in", and no more
// The literal true, which no query can write: the composer puts it for a node that is only counted.
bool is_witness(const Expr& expr);

}  // namespace xq::writing
