#include "eval/function_items.h"

#include <fmt/core.h>

#include <vector>

#include "eval/kinds.h"
#include "eval/types.h"
#include "xdm/array.h"
#include "xdm/map.h"

namespace xq {
namespace {

const SequenceType any_sequence;
const SequenceType map_key{ItemKind::atomic, Occurrence::exactly_one, AtomicType::any_atomic};
const SequenceType array_position{ItemKind::atomic, Occurrence::exactly_one, AtomicType::integer};
const SequenceType optional_atomic{ItemKind::atomic, Occurrence::zero_or_one, AtomicType::any_atomic};

const SequenceType& or_any(const std::optional<SequenceType>& type) {
    return type ? *type : any_sequence;
}

Role argument_role(const FunctionItem& function, std::size_t index) {
    return {Role::Kind::argument, &function.name(), index};
}

class BuiltinFunction final : public Callable {
public:
    // It keeps the static context and the focus of the expression that names it.
    BuiltinFunction(const Builtin& builtin, std::size_t arity, Location place, const Focus& focus)
        : Callable(builtin.signature().name, arity), builtin_(builtin), place_(place) {
        if (focus.item && builtin.reads_focus(arity))
            focus_ = {&item_.emplace(*focus.item), focus.position, focus.size};
    }

    const SequenceType& parameter_type(std::size_t index) const override {
        return builtin_.signature().parameter(index);
    }
    const SequenceType& result_type() const override { return builtin_.signature().result; }
    Sequence call(DynamicContext& context, std::span<Sequence> arguments) const override {
        return call_builtin(builtin_, arguments, context, place_, focus_);
    }

private:
    const Builtin& builtin_;
    Location place_;
    std::optional<Item> item_;
    Focus focus_;
};

class DeclaredFunction final : public Callable {
public:
    explicit DeclaredFunction(const FunctionDeclaration& declaration, std::vector<Sequence> captures = {})
        : Callable(declaration.name, declaration.parameters.size()),
          declaration_(declaration),
          captures_(std::move(captures)) {}

    const SequenceType& parameter_type(std::size_t index) const override {
        return or_any(declaration_.parameters[index]->type);
    }
    const SequenceType& result_type() const override { return or_any(declaration_.result_type); }
    Sequence call(DynamicContext& context, std::span<Sequence> arguments) const override {
        return call_declared(declaration_, arguments, captures_, context);
    }

private:
    const FunctionDeclaration& declaration_;
    std::vector<Sequence> captures_;
};

class ConstructorFunction final : public Callable {
public:
    explicit ConstructorFunction(CastTarget target)
        : Callable(target.name, 1),
          result_{ItemKind::atomic, target.type ? Occurrence::zero_or_one : Occurrence::zero_or_more,
                  target.type ? *target.type : list_member_type(target.name).value()},
          target_(std::move(target)) {}

    const SequenceType& parameter_type(std::size_t) const override { return optional_atomic; }
    const SequenceType& result_type() const override { return result_; }
    Sequence call(DynamicContext&, std::span<Sequence> arguments) const override {
        return cast_sequence(arguments[0], target_);
    }

private:
    SequenceType result_;
    CastTarget target_;
};

class PartialApplication final : public Callable {
public:
    PartialApplication(Item function, std::vector<Sequence> arguments, std::vector<std::size_t> open)
        : Callable({}, open.size()),
          function_(std::move(function)),
          arguments_(std::move(arguments)),
          open_(std::move(open)) {}

    const SequenceType& parameter_type(std::size_t index) const override {
        check_stack();
        return xq::parameter_type(function_.function(), open_[index]);
    }
    const SequenceType& result_type() const override {
        check_stack();
        return xq::result_type(function_.function());
    }
    Sequence call(DynamicContext& context, std::span<Sequence> arguments) const override {
        std::vector<Sequence> all = arguments_;
        for (std::size_t index = 0; index < open_.size(); ++index)
            all[open_[index]] = std::move(arguments[index]);
        return call_function(function_.function(), all, context);
    }

private:
    Item function_;
    std::vector<Sequence> arguments_;
    std::vector<std::size_t> open_;  // where the placeholders were
};

class CoercedFunction final : public Callable {
public:
    CoercedFunction(const Item& function, const SequenceType& type)
        : Callable(function.function().name(), function.function().arity()),
          function_(function),
          type_(type) {}

    const SequenceType& parameter_type(std::size_t index) const override { return type_.nested[index]; }
    const SequenceType& result_type() const override { return type_.nested.back(); }
    Sequence call(DynamicContext& context, std::span<Sequence> arguments) const override {
        for (std::size_t index = 0; index < arguments.size(); ++index)
            arguments[index] =
                convert(std::move(arguments[index]), parameter_type(index), argument_role(*this, index));
        return convert(call_function(function_.function(), arguments, context), result_type(),
                       {Role::Kind::result, &name()});
    }

private:
    Item function_;
    const SequenceType& type_;
};

Sequence find_constructor(const QName& name, std::shared_ptr<const NamespaceBindings> namespaces) {
    const std::optional<AtomicType> type = find_atomic_type(name.local());
    if (type ? type == AtomicType::any_atomic || type == AtomicType::notation : !list_member_type(name))
        return {};
    return make_ref<ConstructorFunction>(CastTarget{name, type, true, std::move(namespaces)});
}

Item named_function(const Expr& expr, std::size_t arity, const Focus& focus) {
    const auto& callee = expr.as<Callee>();
    if (callee.builtin)
        return make_ref<BuiltinFunction>(*callee.builtin, arity, expr.location, focus);
    if (callee.declared)
        return make_ref<DeclaredFunction>(*callee.declared);
    return find_constructor(callee.name, callee.namespaces).front();
}

void require_arity(const FunctionItem& function, std::size_t count) {
    if (function.arity() != count)
        throw Error("XPTY0004", fmt::format("function takes {} argument{}, not {}", function.arity(),
                                            function.arity() == 1 ? "" : "s", count));
}

// Calls the function, or applies it partially if there are placeholders.
Sequence apply(const Item& function, std::span<Expr* const> operands, Frame& frame, const Focus& focus) {
    require_arity(function.function(), operands.size());
    std::vector<Sequence> arguments(operands.size());
    std::vector<std::size_t> open;
    for (std::size_t index = 0; index < operands.size(); ++index) {
        if (operands[index]->kind == ExprKind::placeholder)
            open.push_back(index);
        else
            arguments[index] = evaluate(*operands[index], frame, focus);
    }
    if (open.empty())
        return call_function(function.function(), arguments, frame.context);

    // A wrong argument is an error now, not at the eventual call, which converts it for good.
    for (std::size_t index = 0; index < operands.size(); ++index) {
        if (operands[index]->kind != ExprKind::placeholder)
            convert(arguments[index], parameter_type(function.function(), index),
                    argument_role(function.function(), index));
    }
    return make_ref<PartialApplication>(function, std::move(arguments), std::move(open));
}

}  // namespace

const SequenceType& parameter_type(const FunctionItem& function, std::size_t index) {
    if (function.kind() == FunctionItem::Kind::callable)
        return static_cast<const Callable&>(function).parameter_type(index);
    return function.kind() == FunctionItem::Kind::map ? map_key : array_position;
}

const SequenceType& result_type(const FunctionItem& function) {
    if (function.kind() == FunctionItem::Kind::callable)
        return static_cast<const Callable&>(function).result_type();
    return any_sequence;
}

Sequence call_function(const FunctionItem& function, std::span<Sequence> arguments, DynamicContext& context) {
    check_stack();
    require_arity(function, arguments.size());
    if (function.kind() == FunctionItem::Kind::callable)
        return static_cast<const Callable&>(function).call(context, arguments);

    const Sequence key =
        convert(std::move(arguments[0]), parameter_type(function, 0), argument_role(function, 0));
    if (function.kind() == FunctionItem::Kind::array)
        return static_cast<const Array&>(function).get(key.front().atomic());
    const Sequence* value = static_cast<const Map&>(function).find(key.front().atomic());
    return value ? *value : Sequence();
}

Item coerce_function(const Item& function, const SequenceType& type) {
    const auto same = [](const SequenceType& one, const SequenceType& other) {
        return is_subtype(one, other) && is_subtype(other, one);
    };
    // Without this test, a recursion that passes a function down would wrap it once for each level.
    bool fits = same(result_type(function.function()), type.nested.back());
    for (std::size_t index = 0; fits && index + 1 < type.nested.size(); ++index)
        fits = same(parameter_type(function.function(), index), type.nested[index]);
    return fits ? function : Item(make_ref<CoercedFunction>(function, type));
}

Sequence find_function(const QName& name, std::size_t arity, DynamicContext& context, Location place,
                       const Focus& focus) {
    const Unit& unit = context.module().unit_at(place);
    if (name.uri() == xs_namespace)
        return arity == 1 ? find_constructor(name, unit.prolog.namespaces) : Sequence();
    for (const FunctionDeclaration* function : unit.visible_functions()) {
        if (function->name == name && function->parameters.size() == arity && !function->is_updating)
            return make_ref<DeclaredFunction>(*function);
    }
    const Builtin* builtin = find_builtin(name, arity);
    return builtin ? make_ref<BuiltinFunction>(*builtin, arity, place, focus) : Sequence();
}

Sequence apply_partially(const Expr& call, Frame& frame, const Focus& focus) {
    return apply(named_function(call, call.operands.size(), focus), call.operands, frame, focus);
}

Sequence evaluate_function_ref(const Expr& expr, Frame&, const Focus& focus) {
    return named_function(expr, expr.as<Callee>().arity, focus);
}

Sequence evaluate_inline_function(const Expr& expr, Frame& frame, const Focus& focus) {
    std::vector<Sequence> captures;
    captures.reserve(expr.operands.size());
    for (const Expr* operand : expr.operands)
        captures.push_back(evaluate(*operand, frame, focus));
    return make_ref<DeclaredFunction>(*expr.as<FunctionDeclaration*>(), std::move(captures));
}

Sequence evaluate_dynamic_call(const Expr& expr, Frame& frame, const Focus& focus) {
    const Sequence function = evaluate(expr[0], frame, focus);
    if (function.size() != 1 || !function.front().is_function())
        throw Error("XPTY0004", fmt::format("only a function can be called, not {}", describe(function)));
    return apply(function.front(), std::span(expr.operands).subspan(1), frame, focus);
}

}  // namespace xq
