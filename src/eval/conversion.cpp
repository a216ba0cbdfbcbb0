// The function conversion rules, and the errors for values of the wrong type.
#include <fmt/core.h>

#include "eval/function_items.h"
#include "eval/kinds.h"
#include "eval/types.h"
#include "xdm/atomic/cast.h"

namespace xq {
namespace {

std::string to_string(const Role& role) {
    const std::string name = role.name && *role.name ? role.name->lexical() : "a function";
    switch (role.kind) {
    case Role::Kind::variable:
        return "variable $" + name;
    case Role::Kind::argument:
        return fmt::format("argument {} of {}", role.argument + 1, name);
    case Role::Kind::result:
        return "result of " + name;
    default:
        return "value";
    }
}

[[noreturn]] void refuse(const Sequence& value, const SequenceType& type, const Role& role) {
    std::string found = describe(value);
    std::string hint;
    if (value.size() > 1 && type.allows_many()) {
        for (const Item& item : value) {
            if (!matches_item(item, type)) {
                found = "a sequence with " + describe_type(item);
                break;
            }
        }
    } else if (value.size() > 1) {
        hint = "Pick one item with a predicate such as [1], or take each in turn with \"for\".";
    } else if (!value.empty() && value.front().is_atomic() && type.kind == ItemKind::atomic) {
        hint = fmt::format("Convert the value with {}(...).", type_name(type.atomic));
    }
    throw Error("XPTY0004", fmt::format("{} must be {}, not {}", to_string(role), to_string(type), found))
        .with_hint(std::move(hint));
}

// Leaves a value that no rule converts as it is.
Atomic convert_atomic(const Atomic& value, AtomicType wanted) {
    const AtomicType type = value.type();
    if (type == wanted || derives_from(type, wanted))
        return value;
    if (type == AtomicType::untyped_atomic) {
        if (wanted == AtomicType::float64 || wanted == AtomicType::numeric)
            return untyped_to_double(value);
        if (wanted == AtomicType::qname || wanted == AtomicType::notation)
            throw Error("XPTY0117",
                        fmt::format("cannot convert {} to {}", describe(value), type_name(wanted)));
        return cast(value, wanted);
    }
    const bool is_promoted = wanted == AtomicType::string
                                 ? type == AtomicType::any_uri || value.column_type()
                                 : is_floating(wanted) && is_numeric(type) && type != AtomicType::float64;
    return is_promoted ? cast(value, wanted) : value;
}

Sequence convert_atomics(const Sequence& value, const SequenceType& type, bool text_of_nodes) {
    const bool wants_text =
        text_of_nodes || is_string(type.atomic) || type.atomic == AtomicType::untyped_atomic;
    Sequence atoms = wants_text ? atomize_as_text(value) : atomize(value);
    if (type.atomic == AtomicType::any_atomic || (atoms.size() > 1 && !type.allows_many()))
        return atoms;
    Sequence result;
    for (const Item& item : atoms) {
        check_interrupts();
        result.push_back(convert_atomic(item.atomic(), type.atomic));
    }
    return result;
}

Sequence coerce_functions(const Sequence& value, const SequenceType& type) {
    Sequence result;
    for (const Item& item : value) {
        check_interrupts();
        const bool suits = item.is_function() && item.function().arity() + 1 == type.nested.size();
        result.push_back(suits ? coerce_function(item, type) : item);
    }
    return result;
}

// Converts the items, without asking whether the outcome matches.
Sequence convert_items(Sequence value, const SequenceType& type, bool text_of_nodes) {
    if (type.kind == ItemKind::atomic)
        return convert_atomics(value, type, text_of_nodes);
    if (type.kind == ItemKind::function && !type.nested.empty())
        return coerce_functions(value, type);
    return value;
}

class ConversionIterator final : public Iterator {
public:
    ConversionIterator(std::unique_ptr<Iterator> input, const SequenceType& type, const Role& role,
                       bool text_of_nodes)
        : input_(std::move(input)), type_(type), role_(role), text_of_nodes_(text_of_nodes) {}

    std::optional<Item> next() override {
        while (pending_.empty()) {
            std::optional<Item> item = input_->next();
            if (!item) {
                if (!has_items_)
                    require_match({}, type_, role_);
                return item;
            }
            pending_ = convert_items(std::move(*item), type_, text_of_nodes_);
        }
        has_items_ = true;
        Item item = pending_.front();
        pending_ = pending_.slice(1);
        if (!matches_item(item, type_))
            refuse(item, type_, role_);
        return item;
    }

private:
    std::unique_ptr<Iterator> input_;
    const SequenceType& type_;
    Role role_;
    bool text_of_nodes_;
    Sequence pending_;  // an array atomizes to any number of values
    bool has_items_ = false;
};

}  // namespace

std::string describe(const Sequence& value) {
    if (value.size() == 1)
        return describe_type(value.front());
    return value.empty() ? "an empty sequence" : fmt::format("a sequence of {} items", value.size());
}

void require_match(const Sequence& value, const SequenceType& type, const Role& role) {
    if (!matches(value, type))
        refuse(value, type, role);
}

Sequence convert(Sequence value, const SequenceType& type, const Role& role, bool text_of_nodes) {
    if (type.kind != ItemKind::function && matches(value, type))
        return value;
    value = convert_items(std::move(value), type, text_of_nodes);
    require_match(value, type, role);
    return value;
}

std::unique_ptr<Iterator> convert_stream(std::unique_ptr<Iterator> items, const SequenceType& type,
                                         const Role& role, bool text_of_nodes) {
    if (type.kind == ItemKind::item && type.allows_empty())
        return items;
    return std::make_unique<ConversionIterator>(std::move(items), type, role, text_of_nodes);
}

}  // namespace xq
