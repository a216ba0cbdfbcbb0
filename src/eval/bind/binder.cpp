#include "eval/bind/binder.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "eval/bind/binder_functions.h"
#include "eval/bind/update_check.h"
#include "xdm/host.h"
#include "xdm/spelling.h"

namespace xq {
namespace {

constexpr std::string_view error_variables[] = {"code",        "description",   "value",     "module",
                                                "line-number", "column-number", "additional"};

// A name in scope. Group and catch clauses bind many names, so those get a variable only once they are used.
struct Binding {
    QName name;
    Variable* variable = nullptr;
    Expr* pending_clause = nullptr;     // which is to bind the variable
    std::optional<std::size_t> hidden;  // the index of the binding of the same name that this one hides
};

// The local names of one Body.
struct Scope {
    explicit Scope(Body& body, Scope* outer = nullptr, Expr* closure = nullptr)
        : body(body), outer(outer), closure(closure) {}

    void allocate(Variable* variable) { variable->slot = body.frame_size++; }

    void push(const QName& name, Variable* variable, Expr* pending_clause = nullptr) {
        bindings.push_back({name, variable, pending_clause, find(name)});
        innermost[name] = bindings.size() - 1;
    }

    void declare(Variable* variable) {
        allocate(variable);
        push(variable->name, variable);
    }

    void pop_to(std::size_t size) {
        for (; bindings.size() > size; bindings.pop_back()) {
            const Binding& last = bindings.back();
            if (last.hidden)
                innermost[last.name] = *last.hidden;
            else
                innermost.erase(last.name);
        }
    }

    std::optional<std::size_t> find(const QName& name) const {
        const auto found = innermost.find(name);
        return found == innermost.end() ? std::nullopt : std::optional(found->second);
    }

    Body& body;
    Scope* outer;  // these two are set for an inline function
    Expr* closure;
    std::vector<Binding> bindings;
    std::unordered_map<QName, std::size_t, QNameHash> innermost;
    std::unordered_map<QName, Variable*, QNameHash> captures;
};

class Binder {
public:
    Binder(Module& module, Unit& unit, std::span<const QName> supplied_variables);
    void bind_prolog();
    void bind_value(Body& body);

private:
    void declare_global(Variable* variable);
    void note_value(const Variable& variable, const Expr* value);
    bool is_papers_document(const Expr& expr) const;
    void bind_body(Scope scope, std::span<Variable* const> parameters = {});
    void bind(Expr& expr, Scope& scope);
    void bind_operands(Expr& expr, Scope& scope);
    void bind_flwor(Expr& flwor, Scope& scope);
    void bind_window(Expr& clause, Scope& scope);
    void bind_group(Expr& clause, Scope& scope, std::size_t flwor_start);
    void bind_variable(Expr& expr, Scope& scope);
    Variable* find_local(const QName& name, Scope& scope);
    Variable* materialize(std::size_t index, Scope& scope);
    Expr* add_use(Variable* variable, Location place);
    Error unknown_variable(const QName& name, const Scope& scope) const;

    Module& module_;
    Unit& unit_;
    FunctionResolver functions_;
    std::unordered_map<QName, Variable*, QNameHash> globals_;
    std::unordered_set<const Variable*> papers_documents_;
    const Variable* initializing_ = nullptr;  // a global is not in scope in its own initializer
};

Binder::Binder(Module& module, Unit& unit, std::span<const QName> supplied_variables)
    : module_(module), unit_(unit), functions_(module, unit) {
    for (const Unit* library : unit.imported) {
        for (Variable* variable : library->variables) {
            if (!module.globals[variable->slot].is_private)
                declare_global(variable);
        }
    }
    for (Variable* variable : unit.variables)
        declare_global(variable);
    for (const QName& name : supplied_variables) {
        check_interrupts();
        if (Variable*& variable = globals_[name]; !variable) {
            variable = module.add_variable({name, std::nullopt, {unit.range.offset, 0}});
            module.add_global({variable, unit.index == 0, {}});
            unit.variables.push_back(variable);
        }
    }
}

void Binder::declare_global(Variable* variable) {
    check_interrupts();
    if (!globals_.emplace(variable->name, variable).second) {
        throw Error("XQST0049", fmt::format("variable ${} is already declared", variable->name.lexical()))
            .at(variable->location);
    }
}

void Binder::note_value(const Variable& variable, const Expr* value) {
    if (value && is_papers_document(*value))
        papers_documents_.insert(&variable);
}

// A call of document(), perhaps filtered, or a variable that is bound to one.
bool Binder::is_papers_document(const Expr& expr) const {
    const Expr* base = &expr;
    while (base->kind == ExprKind::filter)
        base = base->operands[0];
    if (base->kind == ExprKind::variable)
        return papers_documents_.contains(base->as<VariableUse>().variable);
    return base->kind == ExprKind::call && base->as<Callee>().is_papers_document;
}

void Binder::bind_prolog() {
    for (const Variable* variable : unit_.variables) {
        initializing_ = variable;
        Body& value = module_.globals[variable->slot].value;
        bind_value(value);
        note_value(*variable, value.expr);
    }
    initializing_ = nullptr;
    if (unit_.context_item)
        bind_value(unit_.context_item->value);
    for (FunctionDeclaration* function : unit_.functions) {
        bind_body(Scope(function->body), function->parameters);
        check_updates(*function);
    }
}

void Binder::bind_value(Body& body) {
    bind_body(Scope(body));
    if (body.expr)
        require_simple(*body.expr);
}

void Binder::bind_body(Scope scope, std::span<Variable* const> parameters) {
    for (Variable* parameter : parameters)
        scope.declare(parameter);
    if (scope.body.expr)
        bind(*scope.body.expr, scope);
}

void Binder::bind(Expr& expr, Scope& scope) {
    check_stack();
    if (expr.kind == ExprKind::call || expr.kind == ExprKind::function_ref)
        functions_.resolve(expr);

    const std::size_t outer_size = scope.bindings.size();
    switch (expr.kind) {
    case ExprKind::variable:
        bind_variable(expr, scope);
        break;
    case ExprKind::copy_clause:  // its variable stays in scope to the end of the copy_modify
        bind_operands(expr, scope);
        return scope.declare(expr.variables[0]);
    case ExprKind::flwor:
        bind_flwor(expr, scope);
        break;
    case ExprKind::some:
    case ExprKind::every:
        bind(*expr.operands[0], scope);
        scope.declare(expr.variables[0]);
        bind(*expr.operands[1], scope);
        break;
    case ExprKind::typeswitch_case:
        for (Variable* variable : expr.variables)
            scope.declare(variable);
        bind_operands(expr, scope);
        break;
    case ExprKind::catch_clause:
        for (const std::string_view local : error_variables)
            scope.push(QName(error_namespace, "err", local), nullptr, &expr);
        bind_operands(expr, scope);
        break;
    case ExprKind::inline_function: {
        FunctionDeclaration& function = *expr.as<FunctionDeclaration*>();
        bind_body(Scope(function.body, &scope, &expr), function.parameters);
        break;
    }
    case ExprKind::step:
        bind_operands(expr, scope);
        expr.as<Step>().may_skip_root = expr.as<Step>().axis == Axis::child && is_papers_document(expr[0]);
        break;
    default:
        bind_operands(expr, scope);
    }
    scope.pop_to(outer_size);
}

void Binder::bind_operands(Expr& expr, Scope& scope) {
    for (Expr* operand : expr.operands)
        bind(*operand, scope);
}

void Binder::bind_flwor(Expr& flwor, Scope& scope) {
    const std::size_t start = scope.bindings.size();
    for (Expr* clause : std::span(flwor.operands).first(flwor.operands.size() - 1)) {
        if (clause->kind == ExprKind::window_clause) {
            bind_window(*clause, scope);
        } else if (clause->kind == ExprKind::group_clause) {
            bind_group(*clause, scope, start);
        } else {
            bind_operands(*clause, scope);
            for (Variable* variable : clause->variables)
                scope.declare(variable);
            if (clause->kind == ExprKind::for_clause || clause->kind == ExprKind::let_clause)
                note_value(*clause->variables[0], clause->operands[0]);
        }
    }
    bind(*flwor.operands.back(), scope);
}

// Each condition sees its own variables and the earlier condition's. Neither sees the window.
void Binder::bind_window(Expr& clause, Scope& scope) {
    const auto bind_condition = [&](const WindowOptions::Bindings& indexes, Expr& condition) {
        for (const std::uint8_t index : {indexes.current, indexes.position, indexes.previous, indexes.next}) {
            if (index != 0)
                scope.declare(clause.variables[index]);
        }
        bind(condition, scope);
    };
    const auto& options = clause.as<WindowOptions>();
    bind(*clause.operands[0], scope);
    bind_condition(options.start, *clause.operands[1]);
    if (clause.operands.size() > 2)
        bind_condition(options.end, *clause.operands[2]);
    scope.declare(clause.variables[0]);
}

void Binder::bind_group(Expr& clause, Scope& scope, std::size_t flwor_start) {
    for (Expr* key : clause.operands) {
        const QName& name = key->as<VariableUse>().name;
        const std::optional<std::size_t> index = scope.find(name);
        if (!index || *index < flwor_start) {
            throw Error("XQST0094", fmt::format("grouping variable ${} is not bound by an earlier clause",
                                                name.lexical()))
                .at(key->location)
                .with_hint(
                    fmt::format("To group by a new value, write: group by ${} := ...", name.lexical()));
        }
        bind_variable(*key, scope);
    }
    const std::size_t end = scope.bindings.size();
    for (Variable* key : clause.variables)
        scope.declare(key);
    for (std::size_t index = flwor_start; index < end; ++index) {
        check_interrupts();
        const QName name = scope.bindings[index].name;
        if (scope.find(name) == index)
            scope.push(name, nullptr, &clause);
    }
}

void Binder::bind_variable(Expr& expr, Scope& scope) {
    auto& use = expr.as<VariableUse>();
    use.variable = find_local(use.name, scope);
    if (use.variable)
        return;
    const auto global = globals_.find(use.name);
    if (global == globals_.end() || global->second == initializing_)
        throw unknown_variable(use.name, scope).at(expr.location);
    use.variable = global->second;
}

// Captures a variable of an outer function in each inline function on the way.
Variable* Binder::find_local(const QName& name, Scope& scope) {
    check_stack();
    if (const std::optional<std::size_t> index = scope.find(name))
        return materialize(*index, scope);
    if (const auto capture = scope.captures.find(name); capture != scope.captures.end())
        return capture->second;
    Variable* outer = scope.outer ? find_local(name, *scope.outer) : nullptr;
    if (!outer)
        return nullptr;
    Variable* inner = module_.add_variable({name, std::nullopt, outer->location});
    scope.allocate(inner);
    scope.captures.emplace(name, inner);
    scope.closure->operands.push_back(add_use(outer, scope.closure->location));
    scope.closure->as<FunctionDeclaration*>()->captures.push_back(inner);
    return inner;
}

Variable* Binder::materialize(std::size_t index, Scope& scope) {
    check_stack();
    Binding& binding = scope.bindings[index];
    if (binding.variable)
        return binding.variable;
    Expr& clause = *binding.pending_clause;
    if (clause.kind == ExprKind::group_clause && binding.hidden)
        clause.operands.push_back(add_use(materialize(*binding.hidden, scope), clause.location));
    binding.variable = module_.add_variable({binding.name, std::nullopt, clause.location});
    scope.allocate(binding.variable);
    clause.variables.push_back(binding.variable);
    return binding.variable;
}

Expr* Binder::add_use(Variable* variable, Location place) {
    return module_.add_expr({ExprKind::variable, place, {}, {}, VariableUse{variable->name, variable}});
}

Error Binder::unknown_variable(const QName& name, const Scope& scope) const {
    if (initializing_ && initializing_->name == name)
        return {"XPST0008", fmt::format("variable ${} is used in its own declaration", name.lexical())};
    std::vector<std::string> visible;
    for (const Scope* level = &scope; level; level = level->outer) {
        for (const Binding& binding : level->bindings)
            visible.push_back(binding.name.lexical());
    }
    for (const Variable* variable : unit_.variables)
        visible.push_back(variable->name.lexical());
    for (const Unit* library : unit_.imported) {
        for (const Variable* variable : library->variables) {
            if (variable->name == name)
                return {"XPST0008",
                        fmt::format("variable ${} is private to {}", name.lexical(), library->name)};
            if (!module_.globals[variable->slot].is_private)
                visible.push_back(variable->name.lexical());
        }
    }

    std::vector<std::string> nearest = nearest_names(name.lexical(), visible);
    for (std::string& suggestion : nearest)
        suggestion.insert(0, 1, '$');
    std::string hint = perhaps_you_meant(nearest);
    if (const std::size_t hyphen = name.local().find('-');
        hint.empty() && hyphen != std::string_view::npos &&
        std::find(visible.begin(), visible.end(), name.local().substr(0, hyphen)) != visible.end())
        hint = "A hyphen is part of a name. To subtract, put a space before it.";
    return Error("XPST0008", fmt::format("variable ${} is not declared", name.lexical()))
        .with_hint(std::move(hint));
}

}  // namespace

void bind(Module& module, std::span<const QName> supplied_variables) {
    bind_units(module, module.units.front(), module.main, supplied_variables);
}

void bind_units(Module& module, Unit& first, Body& body, std::span<const QName> supplied_variables) {
    for (std::size_t index = first.index + 1; index < module.units.size(); ++index) {
        if (module.units[index].owner == first.index)
            Binder(module, module.units[index], {}).bind_prolog();
    }
    Binder binder(module, first, supplied_variables);
    binder.bind_prolog();
    binder.bind_value(body);
}

}  // namespace xq
