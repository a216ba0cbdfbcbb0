#include "eval/context.h"

#include <fmt/core.h>

#include <ctime>

#include "eval/kinds.h"
#include "eval/types.h"
#include "syntax/uri.h"
#include "xdm/atomic/cast.h"

namespace xq {
namespace {

std::int64_t clock_microseconds() {
    std::timespec now{};
    std::timespec_get(&now, TIME_UTC);
    return std::int64_t{now.tv_sec} * 1'000'000 + now.tv_nsec / 1000;
}

// The caller has only JSON's types to offer, so a value of another type is cast rather than refused.
Sequence cast_external(const Sequence& value, const Variable& variable, const Prolog& prolog) {
    if (!variable.type || variable.type->kind != ItemKind::atomic)
        return value;
    Sequence result;
    for (const Item& item : value) {
        check_interrupts();
        if (item.is_atomic() && !matches_item(item, *variable.type))
            result.push_back(cast(item.atomic(), variable.type->atomic, prolog.namespaces.get()));
        else
            result.push_back(item);
    }
    return result;
}

std::string describe_global(const Variable& variable, const Module& module) {
    const std::string& unit = module.unit_at(variable.location).name;
    return variable.name.local().empty() && !unit.empty() ? unit : "variable $" + variable.name.lexical();
}

Sequence evaluate_body(const Body& body, DynamicContext& context, const Focus& focus) {
    Frame frame(context, body);
    return evaluate(*body.expr, frame, focus);
}

}  // namespace

Sequence Documents::select(std::string_view /*statement*/, std::span<const Sequence> /*parameters*/,
                           Location /*place*/) {
    throw Error("FODC0002", "sql:query() has no database to ask");
}

Sequence Documents::collection(std::optional<std::string_view> name, Location /*place*/) {
    throw Error("FODC0002", name ? fmt::format("collection {} does not exist", quote_value(*name))
                                 : "there is no default collection");
}

const Item& Focus::context_item() const {
    if (!item)
        throw Error("XPDY0002", "there is no context item")
            .with_hint("Start the path with doc() or a variable, or supply a context item.");
    return *item;
}

DynamicContext::DynamicContext(const Module& module, Documents& documents)
    : module_(module),
      documents_(documents),
      globals_(module.globals.size()),
      current_time_(clock_microseconds()) {}

DynamicContext::~DynamicContext() = default;

void DynamicContext::set_external(QName name, Sequence value) {
    externals_.emplace_back(std::move(name), std::move(value));
}

const Focus& DynamicContext::initial_focus() {
    if (focus_progress_ == Progress::running)
        throw Error("XQDY0054", "the context item depends on itself");
    if (focus_progress_ == Progress::waiting) {
        focus_progress_ = Progress::running;
        // The query's declaration may give the value; those of its libraries only constrain the type.
        for (const Unit& unit : module_.units) {
            if (const auto& declared = unit.context_item; declared && unit.owner == 0)
                located(declared->location, [&] { apply_context_item_declaration(*declared); });
        }
        if (context_item_)
            initial_focus_ = {&*context_item_, 1, 1};
        focus_progress_ = Progress::done;
    }
    return initial_focus_;
}

void DynamicContext::apply_context_item_declaration(const ContextItemDeclaration& declaration) {
    const bool is_computed = declaration.value.expr && !(declaration.is_external && context_item_);
    if (!is_computed && !context_item_)
        return;
    const Sequence value =
        is_computed ? evaluate_body(declaration.value, *this, {}) : Sequence(*context_item_);
    if (value.size() != 1 || !matches_item(value.front(), declaration.type))
        throw Error("XPTY0004", fmt::format("the context item must be {}, not {}",
                                            to_string(declaration.type), describe(value)));
    context_item_ = value.front();
}

Sequence& DynamicContext::global(const Variable& variable) {
    Global& global = globals_[variable.slot];
    if (global.progress == Progress::done)
        return global.value;
    if (global.progress == Progress::running)
        throw Error("XQDY0054", fmt::format("{} depends on itself", describe_global(variable, module_)));

    check_stack();
    global.progress = Progress::running;
    try {
        global.value = compute_global(module_.globals[variable.slot]);
    } catch (Error& error) {
        global.progress = Progress::waiting;
        prolog_has_failed_ = true;
        if (!error.location && variable.location.length > 0)
            error.location = variable.location;
        throw;
    }
    global.progress = Progress::done;
    return global.value;
}

Sequence DynamicContext::compute_global(const VariableDeclaration& declaration) {
    const Variable& variable = *declaration.variable;
    const Sequence* supplied = nullptr;
    for (const auto& [name, value] : externals_) {
        if (declaration.is_external && name == variable.name)
            supplied = &value;
    }
    Sequence value;
    if (supplied) {
        value = cast_external(*supplied, variable, module_.prolog);
    } else if (declaration.value.expr) {
        // The context item's own initializer may use variables, as long as they do not use it in turn.
        const bool is_linked = module_.unit_at(variable.location).owner != 0;
        const bool wants_focus =
            !is_linked && (reads_focus(*declaration.value.expr) || focus_progress_ != Progress::running);
        value = evaluate_body(declaration.value, *this, wants_focus ? initial_focus() : Focus{});
    } else {
        throw Error("XPDY0002",
                    fmt::format("no value was supplied for variable ${}", variable.name.lexical()));
    }
    if (variable.type)
        require_match(value, *variable.type, {Role::Kind::variable, &variable.name});
    return value;
}

const Collation& DynamicContext::collation(Location place, std::string_view uri) {
    const Prolog& prolog = module_.prolog_at(place);
    if (uri.empty())
        uri = prolog.default_collation;
    if (uri.empty())
        return codepoint_collation();
    for (const KnownCollation& known : collations_) {
        if (known.prolog == &prolog && known.uri == uri)
            return *known.collation;
    }
    collations_.push_back({&prolog, std::string(uri), require_collation(resolve_uri(uri, prolog.base_uri))});
    return *collations_.back().collation;
}

}  // namespace xq
