#include "analysis/domains.h"
#include "catalog/scans.h"
#include "eval/traits.h"
#include "rewrite/focus.h"
#include "syntax/walk.h"
#include "translate/translator.h"
#include "xdm/atomic/collation.h"

namespace xq {
namespace {

using Purpose = Parameter::Purpose;

AtomicType type_of(const Form& form) {
    switch (form.sql_type->kind) {
    case SqlKind::text:
    case SqlKind::other:
        return AtomicType::string;
    default:
        return form.sql_type->column_type.value_or(AtomicType::string);
    }
}

// Exactly one boolean.
bool is_truth_value(const Expr& expr) {
    check_stack();
    if (after_lets(expr))
        return is_truth_value(*expr.operands.back());
    return expr.kind == ExprKind::general_compare || expr.kind == ExprKind::logical_and ||
           expr.kind == ExprKind::logical_or || twin_of(expr).is_condition() ||
           (expr.kind == ExprKind::coerce && is_truth_value(expr[0]));
}

Listed listed(const Form& form) {
    return form.count != Form::Count::many ? Listed::no : form.is_long ? Listed::many : Listed::few;
}

// The column of type text[] whose members the step gives, or null.
const Scalar* text_array_of(Translator& translator, Algebra& sql, const Expr& step) {
    if (step.kind != ExprKind::step || step.operands.size() > 1 || step.as<Step>().axis != Axis::child ||
        step.as<Step>().test.kind != NodeKind::element || step.as<Step>().test.type ||
        !step.as<Step>().test.name.matches(array_element_name()))
        return nullptr;
    const std::optional<Selection> input = translator.select(step[0]);
    const Field* field = input && input->is_single() && input->rows.conditions.empty()
                             ? std::get_if<Field>(&input->item)
                             : nullptr;
    const bool is_text_array = field && field->column->type->element == sql.type(SqlKind::text) &&
                               field->column->collation.is_default;
    return is_text_array ? sql.column(*field->table, *field->column) : nullptr;
}

// In an array of more dimensions, a member's text is that of all those inside it. So no index can serve.
const Scalar* has_member(Algebra& sql, const Scalar* array, const Scalar* wanted, Listed listed,
                         const Scalar* general) {
    const SqlType* count = sql.type("int4");
    const scalar::Call position = {"array_position", scalar::Call::Nulls::at_will};
    const Scalar* quick = listed == Listed::no ? sql.is_present(sql.make(position, count, {array, wanted}))
                                               : sql.call("arrayoverlap", general->type, {array, wanted});
    const Scalar* dimensions =
        sql.make(scalar::Call{"array_ndims", scalar::Call::Nulls::at_will}, count, {array});
    return sql.choose(sql.compare(dimensions, Comparison::gt, sql.number(1)), general, quick);
}

template <class Test>
const Scalar* for_any_part(Algebra& sql, const Expr& sequence, const Test& test) {
    check_stack();
    Scalars parts;
    for (const Expr* part : sequence.operands) {
        if (!parts.emplace_back(test(*part)))
            return nullptr;
    }
    return sql.any(parts);
}

}  // namespace

const Scalar* Translator::condition(const Expr& expr) {
    if (!spend_step(expr))
        return nullptr;
    if (const Scalar* twin = condition_by_twin(expr); twin && (!twin->may_fail || is_allowed(expr, *twin)))
        return twin;
    const MaybeValue formula = evaluated(expr, true);
    if (!formula)
        return nullptr;
    if (expr.kind != ExprKind::general_compare)
        return formula->sql;
    const Expr* wanted = as_parameter(expr[1]);
    const Scalar* array =
        wanted && expr.as<Comparison>() == Comparison::eq ? text_array_of(*this, sql_, expr[0]) : nullptr;
    if (!array)
        return sql_.all({compare_as_numbers(expr), formula->sql});
    const Supplied members = supply(
        {wanted, Purpose::comparand, plain_value(sql_.text(""), AtomicType::untyped_atomic), true, {}});
    return members.sql && !members.form.is_zero
               ? has_member(sql_, array, members.sql, listed(members.form), formula->sql)
               : formula->sql;
}

const Scalar* Translator::condition_by_twin(const Expr& expr) {
    if (const Expr* parameter = as_parameter(expr)) {
        const Form form = supply(*parameter, Purpose::truth).form;
        return form.count == Form::Count::one ? sql_.truth(!form.is_zero)
                                              : refuse(expr, "it raises an error");
    }
    if (operator_of<IsLast>(expr))
        return condition(expr[0]);
    switch (expr.kind) {
    case ExprKind::logical_and:
    case ExprKind::logical_or: {
        const bool is_and = expr.kind == ExprKind::logical_and;
        const Scalar* left = condition(expr[0]);
        if (left && left->is_truth(!is_and))
            return left;
        const Scalar* right = left ? condition(expr[1]) : nullptr;
        if (!right)
            return nullptr;
        return is_and ? sql_.all({left, right}) : sql_.any({left, right});
    }
    case ExprKind::conditional: {
        const Scalar* test = condition(expr[0]);
        if (test && test->is_constant())
            return condition(expr[test->is_truth(true) ? 1 : 2]);
        const Scalar* then = test ? condition(expr[1]) : nullptr;
        const Scalar* otherwise = then ? condition(expr[2]) : nullptr;
        return otherwise ? sql_.choose(test, then, otherwise) : nullptr;
    }
    case ExprKind::general_compare:
    case ExprKind::value_compare:
        return compare(expr);
    case ExprKind::coerce:
        if (expr.as<SequenceType>().kind == ItemKind::atomic &&
            expr.as<SequenceType>().atomic == AtomicType::boolean && is_truth_value(expr[0]))
            return condition(expr[0]);
        break;
    case ExprKind::flwor:
        if (after_lets(expr)) {
            for (const Expr* clause : std::span(expr.operands).first(expr.operands.size() - 1)) {
                if (!bind_let(*clause) && clause->variables[0]->type)
                    return nullptr;
            }
            return condition(*expr.operands.back());
        }
        break;
    case ExprKind::instance_of:
        return is_number(expr);
    default:
        break;
    }
    const Twin twin = twin_of(expr);
    if (!twin.is_condition())
        return truth_of(expr);
    if (twin.is_search())
        return search(expr);
    const Scalar* test = twin.is_summary() ? has_items(expr[0]) : condition(expr[0]);
    return test && (twin.form == Twin::negation || twin.form == Twin::absence) ? sql_.negate(test) : test;
}

const Scalar* Translator::has_items(const Expr& expr) {
    if (expr.kind == ExprKind::sequence && !as_parameter(expr))
        return for_any_part(sql_, expr, [&](const Expr& part) { return has_items(part); });
    std::optional<Selection> items = select(expr);
    if (!items)
        return nullptr;
    items->rows.require(presence(*items));
    return sql_.exists(items->rows.joined(sql_));
}

// Of a test that is left to the evaluator: what holds wherever it is true or raises an error.
const Scalar* Translator::necessary_condition(const Expr& test) {
    check_stack();
    if (test.kind == ExprKind::general_compare)
        return compare_as_numbers(test);
    if (test.kind != ExprKind::logical_and && test.kind != ExprKind::logical_or)
        return sql_.truth(true);
    Scalars parts;
    for (const Expr* part : test.operands) {
        const Scalar* exact = condition(*part);
        parts.push_back(exact ? exact : necessary_condition(*part));
    }
    return test.kind == ExprKind::logical_and ? sql_.all(parts) : sql_.any(parts);
}

// Untyped text against numbers. The rows whose text is no number are kept, for the evaluator to complain of.
const Scalar* Translator::compare_as_numbers(const Expr& comparison) {
    const bool is_mirrored = as_parameter(comparison[0]) != nullptr;
    const Expr& left = comparison[is_mirrored ? 1 : 0];
    const Expr* right = as_parameter(comparison[is_mirrored ? 0 : 1]);
    const bool was_careful = std::exchange(is_careful, true);
    std::optional<Selection> items = right ? select(left) : std::nullopt;
    is_careful = was_careful;
    const MaybeValue text = items ? atomize(left, *items, Flavor::typed) : std::nullopt;
    if (!text || text->type != AtomicType::untyped_atomic || items->within)
        return sql_.truth(true);
    const Value number = number_twin(sql_, *text);
    const Supplied bound = supply({right, Purpose::number, number, true, {}});
    if (bound.form.count != Form::Count::one && bound.form.count != Form::Count::many)
        return sql_.truth(true);

    const Comparison op = is_mirrored ? mirrored(comparison.as<Comparison>()) : comparison.as<Comparison>();
    const Scalar* holds =
        comparison_twin(sql_, op, plain_value(number.sql, AtomicType::float64),
                        plain_value(bound.sql, AtomicType::float64), true, listed(bound.form));
    // In SQL, NaN is greater than all else.
    const bool takes_nan = op == Comparison::gt || op == Comparison::ge || op == Comparison::ne;
    items->rows.require(
        takes_nan ? holds : sql_.any({holds, sql_.equal(number.sql, sql_.not_a_number(number.sql->type))}));
    return sql_.exists(items->rows.joined(sql_));
}

const Scalar* Translator::truth_of(const Expr& expr) {
    std::optional<Selection> items = select(expr);
    if (!items)
        return nullptr;
    const Value* value = std::get_if<Value>(&items->item);
    if (!value) {
        items->rows.require(presence(*items));
    } else if (items->is_single() && value->type == AtomicType::boolean) {
        items->rows.require(value->sql);
    } else if (items->is_single() && value->is_text()) {
        items->rows.require(sql_.compare(value->sql, Comparison::ne, sql_.text("")));
    } else if (items->is_single() && is_numeric(value->type) && !value->may_be_nan) {
        items->rows.require(sql_.compare(value->sql, Comparison::ne, sql_.number(0)));
    } else {
        return no_twin(expr);
    }
    return sql_.exists(items->rows.joined(sql_));
}

// What a predicate asks to tell a position from a condition.
const Scalar* Translator::is_number(const Expr& test) {
    const auto& type = test.as<SequenceType>();
    if (type.kind != ItemKind::atomic || type.atomic != AtomicType::numeric ||
        type.occurrence != Occurrence::exactly_one)
        return no_twin(test);
    const std::optional<Selection> item = select(test[0]);
    const Value* value = item && item->is_single() ? std::get_if<Value>(&item->item) : nullptr;
    if (!value || value->may_be_nan)
        return no_twin(test);
    return sql_.all({sql_.truth(is_numeric(value->type)), sql_.all(item->rows.conditions), presence(*item)});
}

// A general comparison asks whether some pair of items compares so: over tables, a semi-join.
const Scalar* Translator::compare(const Expr& comparison) {
    const bool is_mirrored = as_parameter(comparison[0]) != nullptr;
    const Expr& left = comparison[is_mirrored ? 1 : 0];
    const Expr& right = comparison[is_mirrored ? 0 : 1];
    const Comparison op = is_mirrored ? mirrored(comparison.as<Comparison>()) : comparison.as<Comparison>();
    return compare_items(comparison, op, left, right);
}

const Scalar* Translator::compare_items(const Expr& comparison, Comparison op, const Expr& left,
                                        const Expr& right) {
    const bool is_general = comparison.kind == ExprKind::general_compare;
    if (is_general && left.kind == ExprKind::sequence && !as_parameter(left))
        return for_any_part(sql_, left,
                            [&](const Expr& part) { return compare_items(comparison, op, part, right); });

    std::optional<Selection> pairs = select(left, Flavor::typed);
    const MaybeValue left_value = pairs ? atomize(left, *pairs, Flavor::typed) : std::nullopt;
    if (!left_value || (left_value->is_text() && !uses_code_points(comparison)))
        return nullptr;
    const Scalar* test = nullptr;
    if (const Expr* parameter = as_parameter(right)) {
        test = compare_with_parameter(comparison, op, *left_value, *parameter);
    } else if (std::optional<Selection> others = select(right, Flavor::typed)) {
        const MaybeValue right_value = atomize(right, *others, Flavor::typed);
        if (!right_value || (right_value->is_text() && !uses_code_points(comparison)))
            return nullptr;
        pairs->rows.join(others->rows);
        test = checked(comparison_twin(sql_, op, *left_value, *right_value, is_general), comparison);
    }
    if (!test)
        return nullptr;
    if (!is_general && !pairs->is_single())
        return refuse(comparison, "an operand may be more than one item");
    pairs->rows.require(test);
    return sql_.exists(pairs->rows.joined(sql_));
}

const Scalar* Translator::compare_with_parameter(const Expr& comparison, Comparison op, const Value& whole,
                                                 const Expr& right) {
    const bool is_general = comparison.kind == ExprKind::general_compare;
    if (const Scalar* in_year = compare_year(op, whole, right))
        return in_year;
    // Where "" equals none of the strings, or cannot be cast to the numbers, an absent column will do for it.
    Parameter parameter = {&right, Purpose::comparand, whole, is_general, {}, op == Comparison::eq};
    if (whole.or_empty)
        parameter.other.number = whole.or_empty->number;
    const Supplied supplied = supply(std::move(parameter));
    const bool is_number = supplied.form.sql_type && supplied.form.sql_type->kind != SqlKind::text;
    const bool absent_will_do = is_number || (op == Comparison::eq && !supplied.form.is_zero);
    const Value& left = whole.or_empty && absent_will_do ? *whole.or_empty : whole;
    if (supplied.form.count == Form::Count::unfit)
        return refuse(comparison, "SQL cannot compare these types as XQuery does");
    if (supplied.form.count == Form::Count::none)
        return sql_.truth(false);

    Value other = plain_value(supplied.sql, type_of(supplied.form));
    MaybeValue own = left;
    if (other.is_text() && !left.is_text())
        own = uses_code_points(comparison) ? string_twin(sql_, left) : std::nullopt;
    else if (!other.is_text() && left.is_text())
        own = left.number->type == AtomicType::float32 ? std::nullopt : MaybeValue(*left.number);
    else if (left.native && op == Comparison::eq)
        if (const Supplied native = supply({&right, Purpose::native, left, is_general, {}, true});
            native.form.count == supplied.form.count)
            other.native = native.sql;
    if (!own)
        return no_twin(comparison);
    if (own->is_stand_in && !own->is_text() && !is_numeric(own->type))
        other.type = own->type;
    return checked(comparison_twin(sql_, op, *own, other, is_general, listed(supplied.form)), comparison);
}

// As a range of the column, which an index and the server's statistics can serve.
const Scalar* Translator::compare_year(Comparison op, const Value& year, const Expr& right) {
    if (!year.whole || year.type != AtomicType::integer || op == Comparison::ne)
        return nullptr;
    const Scalar* start = supply({&right, Purpose::year_start, year, false, {}}).sql;
    const Scalar* end = start ? supply({&right, Purpose::year_end, year, false, {}}).sql : nullptr;
    return end ? period_twin(sql_, op, year.whole, start, end) : nullptr;
}

// An absent string counts as "", which contains "".
const Scalar* Translator::search(const Expr& call) {
    if (call.operands.size() > 2)
        return refuse(call, "it names a collation");
    const MaybeValue text = uses_code_points(call) ? string_argument(call[0]) : std::nullopt;
    if (!text)
        return nullptr;
    const Purpose purpose = calls(call, Twin::contains) ? Purpose::contains
                            : calls(call, Twin::prefix) ? Purpose::prefix
                                                        : Purpose::suffix;
    if (const Expr* parameter = as_parameter(call[1])) {
        const Supplied pattern = supply(*parameter, purpose);
        if (pattern.form.count != Form::Count::one)
            return refuse(call[1], "its value is not a string that SQL can hold");
        const Scalar* subject = (text->or_empty ? *text->or_empty : *text).sql;
        return pattern.form.is_zero
                   ? sql_.truth(true)
                   : sql_.make(scalar::Operation::like, sql_.type(SqlKind::boolean), {subject, pattern.sql});
    }

    const MaybeValue part = string_argument(call[1]);
    if (!part)
        return nullptr;
    const Scalars strings = {sql_.coalesce(plain_text(sql_, *text).sql, sql_.text("")),
                             sql_.coalesce(plain_text(sql_, *part).sql, sql_.text(""))};
    if (purpose == Purpose::prefix)
        return sql_.call("starts_with", sql_.type(SqlKind::boolean), strings);
    if (purpose == Purpose::contains)
        return sql_.compare(sql_.call("strpos", sql_.type("int4"), strings), Comparison::gt, sql_.number(0));
    const Scalar* length = sql_.call("length", sql_.type("int4"), {strings[1]});
    return sql_.equal(sql_.call("right", sql_.type(SqlKind::text), {strings[0], length}), strings[1]);
}

bool Translator::uses_code_points(const Expr& expr, std::string_view collation) {
    if (collation.empty())
        collation = module_.prolog_of(expr).default_collation;
    if (collation.empty() || collation == codepoint_collation_uri)
        return true;
    refuse(expr, "it uses another collation than that of code points");
    return false;
}

}  // namespace xq
