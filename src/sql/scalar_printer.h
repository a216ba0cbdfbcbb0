// Prints scalars. Every name and operator is qualified, because the caller owns search_path.
#pragma once

#include <string>

#include "algebra/relation.h"

namespace xq {

class ScalarPrinter {
public:
    explicit ScalarPrinter(Database& database) : database_(database) {}
    virtual ~ScalarPrinter() = default;

    std::string print(const Scalar& scalar);
    std::string list(std::span<const Scalar* const> scalars);
    std::string conjunction(const Scalars& conditions, const std::string& separator);
    std::string sort_keys(const Order& order);

protected:
    // What depends on the place in the statement: a parameter, a host value, a column, an output, a row
    // number or a subquery.
    virtual std::string print_in_scope(const Scalar& scalar) = 0;

    Database& database_;

private:
    // How tightly an operation binds, from a function call down to OR.
    enum class Precedence : std::uint8_t {
        atom,
        cast,
        collate,
        infix,
        is,
        negation,
        conjunction,
        disjunction
    };

    static Precedence precedence_of(const Scalar& scalar);
    std::string function_name(std::string_view name, bool is_own);
    std::string operand(const Scalar& scalar, Precedence around);
    std::string operands(const Scalar& scalar, const std::string& separator);
    std::string operation(const Scalar& scalar);
    std::string comparison(const Scalar& scalar);
    std::string aggregate_call(const Scalar& scalar);
};

}  // namespace xq
