#include "translate/formula.h"

#include <unordered_map>

#include "eval/traits.h"
#include "rewrite/expr_builder.h"
#include "syntax/walk.h"

namespace xq {
namespace {

ItemType one_value(AtomicType type) {
    return {type, false, false};
}

AtomicType promoted(AtomicType type) {
    return type == AtomicType::untyped_atomic ? AtomicType::float64
           : is_integer(type)                 ? AtomicType::integer
                                              : type;
}

AtomicType arithmetic_type(ArithmeticOp op, AtomicType left, AtomicType right) {
    const auto is_number = [](AtomicType type) { return is_numeric(type) && type != AtomicType::numeric; };
    if (op == ArithmeticOp::integer_divide)
        return AtomicType::integer;
    if (op == ArithmeticOp::divide && is_duration(left) && is_duration(right))
        return AtomicType::decimal;
    if (op == ArithmeticOp::subtract && is_calendar(left) && is_calendar(right))
        return AtomicType::day_time_duration;
    if (!is_number(left) || !is_number(right))
        return AtomicType::any_atomic;
    const AtomicType type = promoted_type(left, right);
    return op == ArithmeticOp::divide && type == AtomicType::integer ? AtomicType::decimal : type;
}

class Typer {
public:
    explicit Typer(const KnownTypes& known) : known_(known) {}

    ItemType of(const Expr& expr) {
        check_stack();
        if (const std::optional<ItemType> type = known_(expr))
            return *type;
        switch (expr.kind) {
        case ExprKind::literal:
            return one_value(expr.as<Atomic>().type());
        case ExprKind::variable:
            return variables_[&variable_of(expr)];
        case ExprKind::arithmetic:
            return one_value(arithmetic_type(expr.as<ArithmeticOp>(), promoted(of(expr[0]).atomic),
                                             promoted(of(expr[1]).atomic)));
        case ExprKind::unary_minus:
        case ExprKind::unary_plus:
            return one_value(promoted(of(expr[0]).atomic));
        case ExprKind::value_compare:
        case ExprKind::general_compare:
        case ExprKind::logical_and:
        case ExprKind::logical_or:
        case ExprKind::castable:
        case ExprKind::instance_of:
        case ExprKind::some:
        case ExprKind::every:
            return one_value(AtomicType::boolean);
        case ExprKind::cast:
            return one_value(expr.as<CastTarget>().type.value_or(AtomicType::any_atomic));
        case ExprKind::string_constructor:
            return one_value(AtomicType::string);
        case ExprKind::coerce:
            return of_coerce(expr);
        case ExprKind::filter: {
            ItemType type = of(expr[0]);
            type.may_be_many &=
                expr[1].kind != ExprKind::context_size &&
                !(expr[1].kind == ExprKind::literal && is_numeric(expr[1].as<Atomic>().type()));
            return type;
        }
        case ExprKind::path:
        case ExprKind::simple_map:
            return repeated(of(expr[1]), of(expr[0]).may_be_many);
        case ExprKind::flwor:
            return of_flwor(expr);
        case ExprKind::sequence:
            return repeated(any_of(expr.operands), expr.operands.size() > 1);
        case ExprKind::try_catch:
            return any_of(expr.operands);
        case ExprKind::conditional:
        case ExprKind::switch_on:
            return any_of(std::span(expr.operands).subspan(1));
        case ExprKind::switch_case:
        case ExprKind::catch_clause:
            return of(*expr.operands.back());
        default:
            return called_builtin(expr) ? of_call(expr) : ItemType{};
        }
    }

private:
    static ItemType repeated(ItemType type, bool is_repeated) {
        type.may_be_many |= is_repeated;
        return type;
    }

    ItemType any_of(std::span<Expr* const> branches) {
        std::optional<ItemType> all;
        for (const Expr* branch : branches) {
            if (is_empty_sequence(*branch))
                continue;
            const ItemType type = of(*branch);
            all = !all ? type
                       : ItemType{all->atomic == type.atomic ? type.atomic : AtomicType::any_atomic,
                                  all->may_be_many || type.may_be_many, all->may_be_node || type.may_be_node,
                                  all->may_be_of_column || type.may_be_of_column};
        }
        return all.value_or(ItemType{});
    }

    // A value of a subtype stays one.
    ItemType of_coerce(const Expr& coerce) {
        const auto& wanted = coerce.as<SequenceType>();
        const ItemType given = of(coerce[0]);
        const bool is_converted = wanted.atomic == AtomicType::float64 ||
                                  wanted.atomic == AtomicType::boolean ||
                                  given.atomic == AtomicType::untyped_atomic;
        if (wanted.kind != ItemKind::atomic)
            return {};
        const AtomicType kept =
            derives_from(given.atomic, wanted.atomic) ? given.atomic : AtomicType::any_atomic;
        return {kept == AtomicType::any_atomic && is_converted ? wanted.atomic : kept,
                given.may_be_many && wanted.allows_many(), false, given.may_be_of_column};
    }

    ItemType of_flwor(const Expr& flwor) {
        bool loops = false;
        for (const Expr* clause : std::span(flwor.operands).first(flwor.operands.size() - 1)) {
            if (clause->kind == ExprKind::let_clause)
                variables_[clause->variables[0]] = of((*clause)[0]);
            else
                loops |= clause->kind != ExprKind::where_clause;
        }
        return repeated(of(*flwor.operands.back()), loops);
    }

    ItemType of_call(const Expr& call) {
        const SequenceType& result = called_builtin(call)->signature().result;
        if (calls(call, Builtin::picks_items) || calls(call, Twin::typed_values)) {
            ItemType type = of(call[0]);
            type.may_be_many &= result.allows_many();
            type.may_be_node &= result.kind != ItemKind::atomic;
            return type;
        }
        if (result.kind != ItemKind::atomic)
            return {};
        const bool keeps_number = result.atomic == AtomicType::numeric && !call.operands.empty();
        return {keeps_number ? promoted(of(call[0]).atomic) : result.atomic, result.allows_many(), false};
    }

    const KnownTypes& known_;
    std::unordered_map<const Variable*, ItemType> variables_;
};

}  // namespace

ItemType type_of_formula(const Expr& expr, const KnownTypes& known) {
    return Typer(known).of(expr);
}

}  // namespace xq
