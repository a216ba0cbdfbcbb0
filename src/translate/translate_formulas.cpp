// Writes an expression as a formula, with the values of the row as its parameters.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "algebra/properties.h"
#include "analysis/domains.h"
#include "analysis/uses.h"
#include "eval/bind/binder.h"
#include "eval/dependence.h"
#include "eval/traits.h"
#include "rewrite/print/query_printer.h"
#include "syntax/parser.h"
#include "syntax/walk.h"
#include "translate/formula.h"
#include "translate/translator.h"

namespace xq {
namespace {

// Whether a formula can hold it, apart from its operands: it needs nothing of the query around it.
bool is_self_contained(const Expr& expr, const Prolog& prolog) {
    if (!prolog.default_collation.empty() || !prolog.base_uri.empty() || !prolog.decimal_formats.empty())
        return false;
    if (expr.kind == ExprKind::cast || expr.kind == ExprKind::castable)
        return expr.as<CastTarget>().type.value_or(AtomicType::qname) < AtomicType::qname;
    if (expr.kind == ExprKind::step)
        return expr.as<Step>().axis <= Axis::descendant_or_self && !expr.as<Step>().may_skip_root;
    if (expr.kind == ExprKind::call) {
        // The later arguments of these are names, which the query's prefixes resolve.
        const bool may_name =
            expr.operands.size() > 2 && expr.as<Callee>().name.local().starts_with("format-");
        return called_builtin(expr) && !reads_outside(expr) && !may_climb(expr) && !may_name &&
               !calls(expr, Builtin::uses_focus);
    }
    return expr.kind != ExprKind::root && expr.kind != ExprKind::node_compare &&
           expr.kind != ExprKind::function_ref && expr.kind != ExprKind::inline_function &&
           expr.kind != ExprKind::dynamic_call &&
           (expr.kind < ExprKind::element || expr.kind == ExprKind::string_constructor);
}

bool is_in_utf8(Algebra& sql) {
    return sql.database.has_code_point_text() && sql.type(SqlKind::text)->reads_back("\U0010FFFD");
}

bool compiles(const std::string& text) {
    try {
        xq::bind(*parse_module(text), {});
        return true;
    } catch (const Error&) {
        return false;
    }
}

std::optional<SqlKind> sql_kind_of(AtomicType type) {
    switch (type) {
    case AtomicType::string:
    case AtomicType::untyped_atomic:
        return SqlKind::text;
    case AtomicType::integer:
    case AtomicType::decimal:
        return SqlKind::decimal;
    case AtomicType::float64:
        return SqlKind::float64;
    case AtomicType::boolean:
        return SqlKind::boolean;
    default:
        return std::nullopt;
    }
}

std::string_view local_name(AtomicType type) {
    return type_name(type).substr(std::string_view("xs:").size());
}

}  // namespace

class Translator::Formula final : writing::QueryPrinter {
public:
    explicit Formula(Translator& translator)
        : QueryPrinter(translator.module_),
          translator_(translator),
          sql_(translator.sql_),
          steps_(translator.formula_steps_) {}

    MaybeValue call(const Expr& expr, bool is_condition) {
        for_each_expr(expr,
                      [&](const Expr& part) { own_.insert(part.variables.begin(), part.variables.end()); });
        catches_ = any_expr(expr, [](const Expr& part) { return part.kind == ExprKind::try_catch; });
        if (!take_apart(expr, is_condition ? Use::truth : Use::nodes, true) || !reads_row_)
            return std::nullopt;
        const ItemType type = is_condition ? ItemType{AtomicType::boolean, false, false} : type_of(expr);
        const std::optional<SqlKind> kind = sql_kind_of(type.atomic);
        if (!kind || type.may_be_many || type.may_be_node || type.may_be_of_column || is_ambiguous_)
            return std::nullopt;
        const std::string text = function_text(expr, is_condition);
        if (!compiles(text))
            return std::nullopt;

        arguments_.insert(arguments_.begin(), {sql_.null(sql_.type(*kind)), sql_.text(text)});
        Value result =
            plain_value(sql_.fallible_call("xquery_evaluate", sql_.type(*kind), arguments_), type.atomic);
        result.may_be_nan = type.atomic == AtomicType::float64 || (is_numeric(type.atomic) && may_get_nan_);
        if (result.is_text() && has_collation_)
            result.collation = code_point_collation;
        return result;
    }

private:
    struct Part {
        writing::Code code;
        ItemType type;
    };

    ItemType type_of(const Expr& expr) const {
        return type_of_formula(expr, [&](const Expr& part) -> std::optional<ItemType> {
            if (const auto defined = definitions_.find(&part); defined != definitions_.end())
                return type_of(*defined->second);
            const auto known = parts_.find(&part);
            return known == parts_.end() ? std::nullopt : std::optional(known->second.type);
        });
    }

    std::string function_text(const Expr& expr, bool is_condition) {
        writing::Code body = print(expr, is_condition ? writing::Fate::truth : writing::Fate::nodes);
        if (is_condition && (type_of(expr).atomic != AtomicType::boolean || type_of(expr).may_be_many ||
                             type_of(expr).may_be_node))
            body = writing::call("boolean", {body});
        return fmt::format("{}{}function({}) {}", vocabulary_.namespace_declarations(), own_declarations_,
                           fmt::join(parameters_, ", "), body.enclosed());
    }

    std::optional<writing::Code> substitute(const Expr& expr, writing::Fate fate) override {
        if (const auto known = parts_.find(&expr); known != parts_.end())
            return known->second.code;
        if (const auto defined = definitions_.find(&expr); defined != definitions_.end())
            return print(*defined->second, fate);
        // A global is computed once for the statement, but its errors cannot be caught.
        if (!catches_ && constants_.erase(&expr) > 0) {
            const writing::Code value = print(expr, writing::Fate::nodes);
            const writing::Code name = add_global("constant");
            own_declarations_ += fmt::format("declare variable {} := {}; ", name.text(), value.text());
            return parts_.emplace(&expr, Part{name, type_of(expr)}).first->second.code;
        }
        if (expr.kind != ExprKind::coerce)
            return std::nullopt;
        return writing::call(
            fmt::format("function($value as {}) {{ $value }}", to_string(expr.as<SequenceType>())),
            {print(expr[0], writing::Fate::nodes)});
    }

    // Finds the parts that SQL must give. False if it cannot, or the rest is no formula.
    bool take_apart(const Expr& expr, Use use, bool has_outer_focus, bool is_whole = true) {
        check_stack();
        if (!steps_.spend())
            return false;
        Inputs inputs;
        inputs.add(expr);
        const bool reads_own = (!has_outer_focus && reads_focus(expr)) ||
                               std::ranges::any_of(inputs.variables, [&](const Variable* input) {
                                   return own_.contains(input);
                               });
        if (const Expr* parameter = reads_own ? nullptr : translator_.as_parameter(expr))
            return take_parameter(expr, *parameter, use);
        if (!reads_own && is_from_rows(expr)) {
            if (!is_whole && take_from_rows(expr, use))
                return true;
            if (expr.kind != ExprKind::step)
                return !is_whole && take_definition(expr, use);
            if (take_element(expr))
                return take_operands(expr, use, has_outer_focus, 1);
        }
        if (expr.kind == ExprKind::variable ||
            (expr.kind >= ExprKind::context_item && expr.kind <= ExprKind::context_size))
            return reads_own;
        return take_operands(expr, use, has_outer_focus, 0);
    }

    bool take_operands(const Expr& expr, Use use, bool has_outer_focus, std::size_t first) {
        if (!is_self_contained(expr, module_.prolog_of(expr)))
            return false;
        for (std::size_t index = first; index < expr.operands.size(); ++index) {
            const Expr& operand = expr[index];
            const bool keeps_focus = has_outer_focus && !has_own_focus(expr, index);
            const Use of_operand = operand_use(expr, index, use);
            const bool is_clause =
                (operand.kind >= ExprKind::for_clause && operand.kind <= ExprKind::count_clause) ||
                operand.kind == ExprKind::switch_case || operand.kind == ExprKind::typeswitch_case ||
                operand.kind == ExprKind::catch_clause;
            if (!(is_clause ? take_operands(operand, of_operand, keeps_focus, 0)
                            : take_apart(operand, of_operand, keeps_focus, false)))
                return false;
        }
        return true;
    }

    bool is_from_rows(const Expr& expr) const {
        const Expr& source = twin_of(expr).is_summary() ? expr[0] : expr;
        const Expr& domain = first_domain(source);
        const Binding* bound =
            domain.kind == ExprKind::variable ? translator_.binding(variable_of(domain)) : nullptr;
        return expr.kind == ExprKind::variable || expr.kind == ExprKind::context_item ||
               expr.kind == ExprKind::step || is_table_domain(domain) ||
               (bound && std::holds_alternative<Regrouped>(*bound));
    }

    // It depends on no row. A constant stays in the text.
    bool take_parameter(const Expr& expr, const Expr& parameter, Use use) {
        if (const Expr* constant = as_constant(parameter)) {
            if (constant != &expr)
                definitions_[&expr] = constant;
            if (!constant->operands.empty())
                constants_.insert(constant);
            return true;
        }
        const Supplied supplied =
            translator_.supply(parameter, use == Use::typed || use == Use::text ? Parameter::Purpose::atomized
                                                                                : Parameter::Purpose::item);
        if (supplied.form.count == Form::Count::none)
            parts_[&expr] = {};
        else if (supplied.form.count == Form::Count::one)
            add_argument(expr, supplied.sql, local_name(supplied.form.type),
                         {supplied.form.type, false, false});
        return supplied.form.count != Form::Count::unfit;
    }

    const Expr* as_constant(const Expr& parameter) const {
        const Expr* value = &parameter;
        if (parameter.kind == ExprKind::variable && variable_of(parameter).is_global) {
            const VariableDeclaration& global = module_.globals[variable_of(parameter).slot];
            value = global.is_external || global.variable->type ? nullptr : global.value.expr;
        }
        const auto varies = [&](const Expr& part) {
            return part.kind == ExprKind::variable || !is_self_contained(part, module_.prolog_of(part));
        };
        return value && !reads_focus(*value) && !any_expr(*value, varies) ? value : nullptr;
    }

    bool take_definition(const Expr& expr, Use use) {
        const Binding* bound =
            expr.kind == ExprKind::variable ? translator_.binding(variable_of(expr)) : nullptr;
        const Opaque* opaque = bound ? std::get_if<Opaque>(bound) : nullptr;
        if (!opaque || !opaque->definition || catches_)
            return false;
        const Expr& definition = *opaque->definition;
        for_each_expr(definition,
                      [&](const Expr& part) { own_.insert(part.variables.begin(), part.variables.end()); });
        definitions_[&expr] = &definition;
        return take_apart(definition, use, true, false);
    }

    // An argument is computed before the formula, and so outside any try in it.
    std::optional<Selection> single_item(const Expr& expr) {
        if (translator_.out_of_reach_.contains(&expr))
            return std::nullopt;
        const bool was_careful = std::exchange(translator_.is_careful, catches_);
        std::optional<Selection> item = translator_.select_by_twin(expr, {});
        translator_.is_careful = was_careful;
        const Value* value = item ? std::get_if<Value>(&item->item) : nullptr;
        if (item && item->is_single() && !(value && catches_ && value->sql->may_fail))
            return item;
        translator_.out_of_reach_.insert(&expr);
        return std::nullopt;
    }

    bool take_from_rows(const Expr& expr, Use use) {
        std::optional<Selection> item = single_item(expr);
        if (!item)
            return false;
        const Field* field = std::get_if<Field>(&item->item);
        if (std::holds_alternative<Value>(item->item) || use == Use::typed || use == Use::text) {
            if (field && !field->is_text_node && !field->column->type->is_structured()) {
                const std::optional<AtomicType> type =
                    use == Use::typed ? field->column->type->column_type : std::nullopt;
                may_get_nan_ |= type == AtomicType::decimal;
                add_row_argument(expr, *item, sql_.column(*field->table, *field->column),
                                 type ? formula_column : formula_text,
                                 {type.value_or(AtomicType::untyped_atomic), false, false, type.has_value()});
                return true;
            }
            const MaybeValue value = translator_.atomize(expr, *item, Flavor::text);
            if (!value || value->is_stand_in || value->is_utc || value->sum_or_null)
                return false;
            may_get_nan_ |= value->may_be_nan && !is_floating(value->type);
            const std::string_view role = value->from_column ? formula_column
                                          : value->type == AtomicType::untyped_atomic
                                              ? formula_text
                                              : local_name(value->type);
            add_row_argument(expr, *item, value->sql, role, {value->type, false, false, value->from_column});
            return true;
        }
        if (use != Use::truth && use != Use::existence)
            return false;
        item->rows.require(translator_.presence(*item));
        add_row_argument(expr, *item, sql_.truth(true), local_name(AtomicType::boolean), {});
        return true;
    }

    // The input of a step into an array, a composite or XML.
    bool take_element(const Expr& step) {
        const Expr& origin = step_origin(step);
        const std::optional<Selection> item =
            step.as<Step>().axis < Axis::self ? single_item(origin) : std::nullopt;
        const Field* field = item ? std::get_if<Field>(&item->item) : nullptr;
        if (!field || field->is_text_node)
            return false;
        add_row_argument(origin, *item, sql_.column(*field->table, *field->column), formula_element, {});
        return true;
    }

    void add_row_argument(const Expr& expr, const Selection& item, const Scalar* value, std::string_view role,
                          ItemType type) {
        reads_row_ = true;
        // The call takes the collation of its arguments, which must not clash.
        if (value->type->kind == SqlKind::text || value->column()) {
            const ColumnCollation collation =
                value->column() ? value->column()->collation : code_point_collation;
            const bool is_marked = !collation.is_default;
            has_collation_ |= is_marked;
            value = is_marked ? sql_.by_code_point(sql_.cast(value, value->type)) : value;
        }
        add_argument(expr, sql_.choose(sql_.all(item.rows.conditions), value), role, type);
    }

    void add_argument(const Expr& expr, const Scalar* value, std::string_view role, ItemType type) {
        auto [known, is_new] = names_by_argument_.try_emplace({value, role});
        if (is_new) {
            known->second = add_global(role);
            parameters_.push_back(known->second.text());
            arguments_.push_back(sql_.cast(value, value->type));
        }
        const auto [part, is_first] = parts_.try_emplace(&expr, Part{known->second, type});
        is_ambiguous_ |= !is_first && part->second.code.text() != known->second.text();
    }

    Translator& translator_;
    Algebra& sql_;
    Allowance& steps_;
    std::unordered_set<const Variable*> own_;
    std::unordered_map<const Expr*, Part> parts_;
    std::unordered_map<const Expr*, const Expr*> definitions_;
    std::unordered_set<const Expr*> constants_;
    std::map<std::pair<const Scalar*, std::string_view>, writing::Code> names_by_argument_;
    std::vector<std::string> parameters_;
    Scalars arguments_;
    bool catches_ = false;
    bool reads_row_ = false;
    bool is_ambiguous_ = false;  // a variable's definition would be wanted in two forms
    bool may_get_nan_ = false;
    bool has_collation_ = false;
};

// Where it gives nothing, the reason for the lack of a twin stands.
MaybeValue Translator::evaluated(const Expr& expr, bool is_condition) {
    if (is_careful || sql_.is_for_shards || !is_in_utf8(sql_))
        return std::nullopt;
    const Refusal reason = refusal_;
    MaybeValue result = Formula(*this).call(expr, is_condition);
    refusal_ = reason;
    return result && is_allowed(expr, *result->sql) ? result : std::nullopt;
}

}  // namespace xq
