#include "eval/bind/binder_functions.h"

#include <fmt/core.h>

#include <algorithm>

#include "eval/builtin.h"
#include "xdm/ascii.h"
#include "xdm/host.h"
#include "xdm/spelling.h"

namespace xq {
namespace {

constexpr std::size_t max_fixed_arity = 8;  // no built-in function with a fixed arity has more

bool names_constructor(const QName& name) {
    const std::optional<AtomicType> type = find_atomic_type(name);
    return type ? !is_abstract(*type) : is_list_type(name);
}

SequenceType atomic_sequence(AtomicType type, Occurrence occurrence) {
    SequenceType sequence;
    sequence.kind = ItemKind::atomic;
    sequence.atomic = type;
    sequence.occurrence = occurrence;
    return sequence;
}

SequenceType result_of(const CastTarget& target) {
    if (target.type)
        return atomic_sequence(*target.type, Occurrence::zero_or_one);
    const std::string_view list = target.name.local();
    const AtomicType member = list == "NMTOKENS" ? AtomicType::nmtoken
                              : list == "IDREFS" ? AtomicType::idref
                                                 : AtomicType::entity;
    return atomic_sequence(member, Occurrence::zero_or_more);
}

// Whether a built-in function has the name in other letter case.
bool respell_as_builtin(QName& name) {
    for (const Builtin* builtin : all_builtins()) {
        const std::string_view local = builtin->name.substr(builtin->name.find(':') + 1);
        if (equal_ignoring_case(local, name.local()) && builtin->signature().name.uri() == name.uri()) {
            name = QName(name.uri(), name.prefix(), local);
            return true;
        }
    }
    return false;
}

std::string count_arguments(std::size_t count) {
    return fmt::format("{} argument{}", count, count == 1 ? "" : "s");
}

// "1, 2 or 3 arguments"
std::string list_arities(std::vector<std::size_t> arities) {
    std::sort(arities.begin(), arities.end());
    std::string text;
    for (std::size_t i = 0; i + 1 < arities.size(); ++i)
        text += fmt::format("{}{}", arities[i], i + 2 < arities.size() ? ", " : " or ");
    return text + count_arguments(arities.back());
}

}  // namespace

FunctionResolver::FunctionResolver(Module& module, const Unit& unit) : module_(module), unit_(unit) {
    for (FunctionDeclaration* function : unit.visible_functions()) {
        check_interrupts();
        const std::size_t arity = function->parameters.size();
        if (find_declared(function->name, arity) || find_builtin(function->name, arity)) {
            throw Error("XQST0034", fmt::format("function {} with {} is already declared",
                                                function->name.lexical(), count_arguments(arity)))
                .at(function->location);
        }
        declared_[function->name].push_back(function);
    }
    for (const FunctionDeclaration* function : unit.functions) {
        if (!function->body.expr) {
            throw Error("XPST0017",
                        fmt::format("external function {} does not exist", function->name.lexical()))
                .at(function->location);
        }
    }
}

FunctionDeclaration* FunctionResolver::find_declared(const QName& name, std::size_t arity) const {
    const auto overloads = declared_.find(name);
    if (overloads == declared_.end())
        return nullptr;
    for (FunctionDeclaration* function : overloads->second) {
        if (function->parameters.size() == arity)
            return function;
    }
    return nullptr;
}

void FunctionResolver::resolve(Expr& expr) {
    auto& callee = expr.as<Callee>();
    callee.declared = find_declared(callee.name, callee.arity);
    if (callee.declared)
        return;
    if (callee.arity == 1 && names_constructor(callee.name))
        return resolve_constructor(expr);
    callee.builtin = find_builtin(callee.name, callee.arity);
    if (!callee.builtin && unit_.is_papers_dialect && respell_as_builtin(callee.name))
        callee.builtin = find_builtin(callee.name, callee.arity);
    if (!callee.builtin)
        throw unknown_function(callee).at(expr.location);
    if (expr.kind == ExprKind::call)
        resolve_builtin_call(expr);
}

// Makes the call's use of the focus visible in the tree.
void FunctionResolver::resolve_builtin_call(Expr& call) {
    auto& callee = call.as<Callee>();
    const Builtin& builtin = *callee.builtin;
    if (builtin.name == "fn:position" || builtin.name == "fn:last") {
        call.kind = builtin.name == "fn:last" ? ExprKind::context_size : ExprKind::context_position;
        call.detail = std::monostate();
    } else if (builtin.defaults_to_context(callee.arity)) {
        Expr* argument = add(ExprKind::context_item, call.location);
        if (builtin.has(Builtin::context_string_default)) {
            argument =
                add(ExprKind::call, call.location, {argument},
                    Callee{QName(fn_namespace, "fn", "string"), 1, nullptr, nullptr, callee.namespaces});
        }
        call.operands.push_back(argument);
        ++callee.arity;
    }
}

// xs:T(e)  ->  e cast as xs:T?
// xs:T#1 and xs:T(?)  ->  function($value as xs:anyAtomicType?) as xs:T? { $value cast as xs:T? }
void FunctionResolver::resolve_constructor(Expr& expr) {
    const Callee& callee = expr.as<Callee>();
    CastTarget target{callee.name, find_atomic_type(callee.name), true, callee.namespaces};
    if (expr.kind == ExprKind::call && expr[0].kind != ExprKind::placeholder) {
        expr.kind = ExprKind::cast;
        expr.detail = std::move(target);
        return;
    }
    const QName parameter("value");
    FunctionDeclaration* function = module_.add_function();
    if (expr.kind == ExprKind::function_ref)
        function->name = callee.name;
    function->location = expr.location;
    function->parameters.push_back(module_.add_variable(
        {parameter, atomic_sequence(AtomicType::any_atomic, Occurrence::zero_or_one), expr.location}));
    function->result_type = result_of(target);
    Expr* argument = add(ExprKind::variable, expr.location, {}, VariableUse{parameter});
    function->body.expr = add(ExprKind::cast, expr.location, {argument}, std::move(target));
    expr.kind = ExprKind::inline_function;
    expr.operands.clear();
    expr.detail = function;
}

Expr* FunctionResolver::add(ExprKind kind, Location place, std::vector<Expr*> operands, Expr::Detail detail) {
    return module_.add_expr({kind, place, std::move(operands), {}, std::move(detail)});
}

Error FunctionResolver::unknown_function(const Callee& callee) const {
    const std::string name = callee.name.lexical();
    for (const Unit* library : unit_.imported) {
        for (const FunctionDeclaration* function : library->functions) {
            if (function->name == callee.name && function->parameters.size() == callee.arity)
                return {"XPST0017", fmt::format("function {} is private to {}", name, library->name)};
        }
    }
    std::vector<std::size_t> arities;
    if (const auto overloads = declared_.find(callee.name); overloads != declared_.end()) {
        for (const FunctionDeclaration* function : overloads->second)
            arities.push_back(function->parameters.size());
    }
    for (std::size_t arity = 0; arity <= max_fixed_arity; ++arity) {
        if (find_builtin(callee.name, arity) || (arity == 1 && names_constructor(callee.name)))
            arities.push_back(arity);
    }
    if (arities.empty())
        return Error("XPST0017", fmt::format("function {} does not exist", name))
            .with_hint(spelling_hint_for(callee));

    const Builtin* widest = find_builtin(callee.name, max_fixed_arity);
    const std::string accepted = widest && widest->has(Builtin::variadic)
                                     ? "at least " + count_arguments(arities.front())
                                     : list_arities(arities);
    return {"XPST0017", fmt::format("function {} takes {}, not {}", name, accepted, callee.arity)};
}

// Compares local names alone, since a wrong or missing prefix is as likely as a slip of the finger.
std::string FunctionResolver::spelling_hint_for(const Callee& callee) const {
    if (callee.name.uri() == fn_namespace && callee.name.local() == "document")
        return "Write doc(). Only a query without a version declaration can use the papers' dialect.";
    std::vector<std::string> names;
    for (const FunctionDeclaration* function : unit_.visible_functions())
        names.push_back(function->name.lexical());
    for (const Builtin* builtin : all_builtins())
        names.emplace_back(builtin->name.substr(
            builtin->name.starts_with("fn:") && callee.name.uri() == fn_namespace ? 3 : 0));
    for (int type = 0; type <= static_cast<int>(AtomicType::error); ++type) {
        if (!is_abstract(static_cast<AtomicType>(type)))
            names.emplace_back(type_name(static_cast<AtomicType>(type)));
    }

    std::vector<std::string> locals;
    locals.reserve(names.size());
    for (const std::string& name : names)
        locals.push_back(name.substr(name.find(':') + 1));
    std::vector<std::string> suggestions;
    for (const std::string& local : nearest_names(callee.name.local(), locals)) {
        for (std::size_t i = 0; i < names.size(); ++i) {
            if (locals[i] == local &&
                std::find(suggestions.begin(), suggestions.end(), names[i]) == suggestions.end())
                suggestions.push_back(names[i]);
        }
    }
    return perhaps_you_meant(suggestions);
}

}  // namespace xq
