#include "translate/parameter.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "eval/evaluator.h"
#include "eval/types.h"
#include "xdm/atomic/cast.h"
#include "xdm/host.h"

namespace xq {
namespace {

using Purpose = Parameter::Purpose;

struct Converted {
    SqlKind kind;
    std::string text;
};

std::optional<Converted> convert_calendar(const Atomic& value, SqlKind kind) {
    const DateTime local = value.as_date_time();
    const bool is_instant = kind == SqlKind::timestamp || kind == SqlKind::timestamptz;
    if (local.nanoseconds % 1000 != 0 || (!is_instant && local.timezone.value_or(0) != 0))
        return std::nullopt;
    DateTime utc = {local.instant().seconds, local.nanoseconds, std::nullopt};
    if (utc.date().year < 1 || utc.date().year > 9999)
        return std::nullopt;
    if (kind == SqlKind::timestamptz)
        utc.timezone = 0;
    const AtomicType type = is_instant ? AtomicType::date_time : primitive_type(value.type());
    return Converted{kind, Atomic::date_time(utc, type).to_string()};
}

Converted convert_decimal(const Decimal& value) {
    return {value.to_int64() ? SqlKind::integer : SqlKind::decimal, value.to_string()};
}

std::optional<Converted> convert_number(const Atomic& value, const Value& other) {
    if (value.is_nan())
        return std::nullopt;
    if (!is_floating(value.type()) && !is_floating(other.type))
        return convert_decimal(value.as_decimal());
    if (value.type() != AtomicType::float64 && other.type != AtomicType::float64)
        return Converted{SqlKind::float32, cast(value, AtomicType::float32).to_string()};

    // Small integers compare the same as doubles, and this way an index on them is used.
    const double number = value.as_double();
    const bool are_small_integers = other.type == AtomicType::integer && other.digits > 0 &&
                                    number == std::trunc(number) &&
                                    std::abs(number) < std::pow(10, double_digits);
    if (are_small_integers)
        return convert_decimal(Decimal(static_cast<std::int64_t>(number)));
    return Converted{SqlKind::float64, Atomic::float64(number).to_string()};
}

std::optional<Converted> convert_typed(const Atomic& value, const Value& other) {
    if (is_numeric(value.type()) && is_numeric(other.type))
        return convert_number(value, other);
    if (other.type == AtomicType::day_time_duration) {
        const Duration length = value.type() == other.type ? value.as_duration() : Duration{.nanoseconds = 1};
        if (length.nanoseconds != 0 || length.seconds % seconds_per_day != 0)
            return std::nullopt;
        return convert_decimal(Decimal(length.seconds / seconds_per_day));
    }
    if (primitive_type(value.type()) != other.type)
        return std::nullopt;
    if (other.type == AtomicType::boolean)
        return Converted{SqlKind::boolean, value.to_string()};
    return convert_calendar(value, other.sql->type->kind);
}

// A typed argument or column against text. The text is cast to the value's type, and compared as text where
// it does not cast. Then it never equals the value, but has another order.
std::optional<Converted> convert_against_text(const Atomic& value, const Parameter& parameter) {
    const Value& other = parameter.other;
    if (is_numeric(value.type()) && other.number) {
        const AtomicType type = other.number->type;
        const bool always_casts = type == AtomicType::integer && !other.or_empty;
        if (!parameter.is_equality && !always_casts)
            return std::nullopt;
        if (type == AtomicType::integer || type == value.column_type())
            return convert_number(value, *other.number);
        // "20.00" is no integer.
        if (type == AtomicType::decimal && value.column_type() == AtomicType::integer)
            return Converted{SqlKind::text, value.to_string()};
        return std::nullopt;
    }
    // The text of a date or timestamp has one spelling.
    const Scalar& text = *(other.or_empty ? other.or_empty->sql : other.sql);
    const auto* call = text.as<scalar::Call>();
    const SqlType* source = call && call->name == "xquery_text" ? text.arguments[0]->type : nullptr;
    const bool is_dated = source && (source->kind == SqlKind::date || source->kind == SqlKind::timestamp ||
                                     source->kind == SqlKind::timestamptz);
    if (!parameter.is_equality || !is_dated || source->column_type != value.column_type())
        return std::nullopt;
    std::optional<Converted> spelled = convert_calendar(value, source->kind);
    if (spelled)
        spelled->kind = SqlKind::text;
    return spelled;
}

// Follows value_compare() and general_compare() in what is cast to what.
std::optional<Converted> convert_comparand(const Atomic& value, const Parameter& parameter) {
    const Value& other = parameter.other;
    if (parameter.purpose == Purpose::number && (!is_numeric(value.type()) || value.column_type()))
        return std::nullopt;
    if (!is_string_like(value.type())) {
        if (!other.is_text())
            return convert_typed(value, other);
        if (value.column_type())
            return convert_against_text(value, parameter);
        if (other.number && other.type == AtomicType::untyped_atomic && parameter.is_general &&
            is_numeric(value.type()))
            return convert_number(cast(value, AtomicType::float64), *other.number);
        return std::nullopt;
    }
    if (value.column_type())
        return std::nullopt;
    if (other.is_text())
        return Converted{SqlKind::text, std::string(value.text())};
    if (other.from_column) {
        const std::optional<Atomic> typed = try_cast_text(value.text(), other.type);
        return typed ? convert_typed(*typed, other) : Converted{SqlKind::text, std::string(value.text())};
    }
    if (!parameter.is_general || value.type() != AtomicType::untyped_atomic || other.is_stand_in)
        return std::nullopt;
    return convert_typed(cast(value, is_numeric(other.type) ? AtomicType::float64 : other.type), other);
}

Fit fit_list(const Parameter& parameter, const Sequence& items, Database& database, BudgetLog& budgets) {
    if (!budgets.allows(budget::list_length, items.size()) || (items.size() > 1 && !parameter.is_general))
        return {};
    Fit fit;
    std::optional<SqlKind> kind;
    for (const Item& item : items) {
        check_interrupts();
        std::optional<Converted> converted = convert_comparand(item.atomic(), parameter);
        if (!converted)
            return {};
        if (kind && kind != converted->kind) {
            if (std::max(*kind, converted->kind) != SqlKind::decimal)
                return {};
            converted->kind = SqlKind::decimal;
        }
        kind = converted->kind;
        fit.form.is_zero |= converted->text.empty();
        fit.texts.push_back(std::move(converted->text));
    }
    fit.form.count = items.size() > 1 ? Form::Count::many : kind ? Form::Count::one : Form::Count::none;
    constexpr std::size_t most_searched_in_turn = 200;  // hashing them would not pay for a join
    fit.form.is_long = items.size() > most_searched_in_turn;
    if (!kind)
        return fit;
    if (parameter.purpose == Purpose::native && kind != SqlKind::text)
        return {};
    fit.form.sql_type =
        parameter.purpose == Purpose::native ? parameter.other.native->type : &database.builtin_type(*kind);
    return fit;
}

Fit fit_one(SqlKind kind, AtomicType type, std::string text, Database& database) {
    Fit fit;
    fit.form.count = Form::Count::one;
    fit.form.sql_type = &database.builtin_type(kind);
    fit.form.type = type;
    fit.texts = {std::move(text)};
    return fit;
}

Fit fit_truth(bool value, Database& database) {
    Fit fit = fit_one(SqlKind::boolean, AtomicType::boolean, value ? "true" : "false", database);
    fit.form.is_zero = !value;
    return fit;
}

// Sizes come in two steps, so that changing values seldom need another plan. The smaller one leaves room in a
// bigint for a product with an integer column. Each bound is a digit short, since the double is rounded.
int rough_digits(const Decimal& value) {
    const double magnitude = std::abs(value.to_double());
    return magnitude < 1e7 ? 8 : magnitude < 1e17 ? bigint_digits : 0;
}

Fit fit_value(const Sequence& items, Database& database) {
    // A node is more than its value: the caller may want its text, or its identity.
    if (items.size() != 1 || !items.front().is_atomic() || items.front().atomic().column_type())
        return {};
    const Atomic& value = items.front().atomic();
    if (value.type() == AtomicType::boolean)
        return fit_truth(value.as_boolean(), database);
    if (value.type() == AtomicType::string || value.type() == AtomicType::untyped_atomic)
        return fit_one(SqlKind::text, value.type(), value.to_string(), database);
    if (value.type() == AtomicType::float64 && !value.is_nan())
        return fit_one(SqlKind::float64, value.type(), value.to_string(), database);
    if (value.type() != AtomicType::integer && value.type() != AtomicType::decimal)
        return {};
    const SqlKind kind = value.as_int64() ? SqlKind::integer : SqlKind::decimal;
    Fit fit = fit_one(kind, value.type(), value.to_string(), database);
    fit.form.digits = rough_digits(value.as_decimal());
    fit.form.is_zero = value.as_decimal().is_zero();
    return fit;
}

Fit fit_item(const Sequence& items, Database& database) {
    if (items.empty())
        return {.form = {.count = Form::Count::none}};
    if (items.size() > 1 || !items.front().is_atomic())
        return {};
    const Atomic& value = items.front().atomic();
    if (value.column_type() || value.type() >= AtomicType::qname)
        return {};
    return fit_one(SqlKind::text, value.type(), value.to_string(), database);
}

Fit fit_year(const Sequence& items, const Parameter& parameter, Database& database) {
    const bool is_one = items.size() == 1 && items.front().is_atomic();
    const std::int64_t year = is_one ? items.front().atomic().as_int64().value_or(0) : 0;
    if (year < 1 || year > 9998)
        return {};
    const SqlKind kind = parameter.other.whole->type->kind;
    return fit_one(kind, AtomicType::any_atomic,
                   fmt::format("{:04}-01-01{}", year + (parameter.purpose == Purpose::year_end ? 1 : 0),
                               kind == SqlKind::timestamptz ? "T00:00:00Z" : ""),
                   database);
}

Fit fit_string(const Sequence& items, Purpose purpose, Database& database) {
    SequenceType optional_string;
    optional_string.kind = ItemKind::atomic;
    optional_string.atomic = AtomicType::string;
    optional_string.occurrence = Occurrence::zero_or_one;
    const Sequence converted = convert(items, optional_string);

    std::string text = purpose == Purpose::contains || purpose == Purpose::suffix ? "%" : "";
    for (const char c : converted.empty() ? "" : converted.front().atomic().text()) {
        if (purpose != Purpose::string && (c == '%' || c == '_' || c == '\\'))
            text += '\\';
        text += c;
    }
    if (purpose == Purpose::contains || purpose == Purpose::prefix)
        text += '%';
    Fit fit = fit_one(SqlKind::text, AtomicType::string, std::move(text), database);
    fit.form.is_zero = converted.empty() || converted.front().atomic().text().empty();
    return fit;
}

Fit fit_items(const Parameter& parameter, const Sequence& items, Database& database, BudgetLog& budgets) {
    switch (parameter.purpose) {
    case Purpose::truth:
        return fit_truth(effective_boolean_value(items), database);
    case Purpose::value:
        return fit_value(items, database);
    case Purpose::item:
        return fit_item(items, database);
    case Purpose::atomized:
        return items.size() > 1 ? Fit{} : fit_item(atomize(items), database);
    case Purpose::year_start:
    case Purpose::year_end:
        return fit_year(items, parameter, database);
    case Purpose::comparand:
    case Purpose::number:
    case Purpose::native:
        return budgets.allows(budget::list_length, items.size())
                   ? fit_list(parameter, atomize(items), database, budgets)
                   : Fit{};
    default:
        return fit_string(items, parameter.purpose, database);
    }
}

// Only the texts that were printed here, from numbers and dates, are sure to be of their type.
bool survives_transfer(const Fit& fit, Purpose purpose) {
    const SqlType* type = fit.form.sql_type;
    if (!type || (purpose != Purpose::native && type->kind != SqlKind::text && type->kind != SqlKind::other))
        return true;
    return std::all_of(fit.texts.begin(), fit.texts.end(),
                       [&](const std::string& text) { return type->reads_back(text); });
}

}  // namespace

Fit fit(const Parameter& parameter, Frame& frame, const Focus& focus, Database& database,
        BudgetLog& budgets) {
    try {
        Fit fit = fit_items(parameter, evaluate(*parameter.expr, frame, focus), database, budgets);
        return survives_transfer(fit, parameter.purpose) ? fit : Fit{};
    } catch (const Error&) {
        return {};
    }
}

Fit guess_fit(const Parameter& parameter, Database& database) {
    Fit fit;
    switch (parameter.purpose) {
    case Purpose::truth:
        return fit_truth(true, database);
    case Purpose::value:
        fit = fit_value(Atomic::integer(1), database);
        break;
    case Purpose::comparand:
    case Purpose::number:
        fit = fit_one(parameter.other.sql->type->kind, parameter.other.type, "", database);
        break;
    case Purpose::year_start:
    case Purpose::year_end:
        fit = fit_year(Atomic::integer(1), parameter, database);
        break;
    case Purpose::native:
        fit.form.count = Form::Count::one;
        fit.form.sql_type = parameter.other.native->type;
        break;
    default:
        fit = fit_one(SqlKind::text, AtomicType::string, "", database);
    }
    fit.texts.clear();
    return fit;
}

}  // namespace xq
