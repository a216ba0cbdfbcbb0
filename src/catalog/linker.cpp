#include "catalog/linker.h"

#include "eval/bind/link.h"
#include "syntax/walk.h"
#include "xdm/spelling.h"

namespace xq {

Error unknown_document(std::string_view name, Database& database, const StoredQuery* scope) {
    std::vector<std::string> names = database.document_names(scope);
    std::string hint = spelling_hint(name, names);
    std::erase_if(names, [&](const std::string& other) { return !other.ends_with("." + std::string(name)); });
    if (!names.empty())
        hint = perhaps_you_meant(names);
    if (hint.empty())
        hint =
            "doc() takes the name of an XML view, a relation or a stored document, never a file or URL; "
            "xquery_documents lists them.";
    return Error("FODC0002", "document " + quote_value(name) + " does not exist").with_hint(std::move(hint));
}

Error unknown_collection(std::string_view name) {
    return Error("FODC0002", "collection " + quote_value(name) + " does not exist")
        .with_hint("collection() takes the name of a schema made by xquery_create_collection.");
}

void wrap_in_document(Module& module, Body& body) {
    body.expr = module.add_expr({ExprKind::document, body.expr->location, {body.expr}});
}

ViewChain Linker::extended(ViewChain chain, const StoredQuery& view) {
    const auto first = std::find(chain.begin(), chain.end(), &view);
    if (first != chain.end()) {
        std::string cycle;
        for (auto reader = first; reader != chain.end(); ++reader)
            cycle += quote_value((*reader)->name) + " reads ";
        throw Error("XQST0093", view.description + " is part of a cycle")
            .with_detail(cycle + quote_value(view.name) + ".");
    }
    chain.push_back(&view);
    return chain;
}

const StoredQuery* Linker::scope_of(const Unit& unit) const {
    if (unit.index == 0)
        return chain_.empty() ? nullptr : chain_.back();
    if (unit.owner != unit.index)
        return libraries_.at(unit.name);
    return view_units_.at(unit.index);
}

std::optional<ModuleResolver::Library> Linker::find(std::string_view /*uri*/, std::string_view location,
                                                    const Unit& importer) {
    const StoredQuery* library = database_.find_library(location, scope_of(importer));
    if (!library)
        return std::nullopt;
    libraries_[library->description] = library;
    return Library{library->description, library->text};
}

Links Linker::link(const KnownString& known_string, bool seals_all_views, const StoredQuery* opened) {
    opened_ = opened;
    known_string_ = known_string;
    seals_all_views_ = seals_all_views;
    link_unit(0, chain_);
    known_string_ = nullptr;
    return std::move(links_);
}

void Linker::link_unit(std::size_t unit, const ViewChain& chain) {
    for (Body* body : all_bodies(module_)) {
        if (module_.unit_at(body->expr->location).owner == unit)
            for_each_expr(*body->expr, [&](Expr& expr) { link_call(expr, chain); });
    }
}

std::optional<std::string> Linker::known_name(const Expr& call) const {
    if (call.kind != ExprKind::call || call.operands.size() != 1)
        return std::nullopt;
    if (call[0].kind == ExprKind::literal && is_string_like(call[0].as<Atomic>().type()))
        return std::string(call[0].as<Atomic>().text());
    return call[0].kind == ExprKind::variable ? known_string_(variable_of(call[0])) : std::nullopt;
}

void Linker::link_collection(Expr& call) {
    const std::optional<std::string> name = known_name(call);
    if (!name)
        return;
    if (const Collection* collection = database_.find_collection(*name, scope_at(call.location)))
        links_.collections[&call] = collection;
    else if (!links_.unknown)
        links_.unknown = unknown_collection(*name).at(call.location);
}

void Linker::link_call(Expr& call, const ViewChain& chain) {
    if (calls(call, {"collection"}))
        return link_collection(call);
    if (!calls(call, {"doc", "doc-available", "function-lookup"}))
        return;
    const std::optional<std::string> name = calls(call, {"doc"}) ? known_name(call) : std::nullopt;
    const StoredQuery* scope = scope_at(call.location);
    const bool is_opened = opened_ && module_.unit_at(call.location).index == 0;
    const Document document = is_opened ? opened_ : name ? database_.find_document(*name, scope) : Document();
    if (const auto* table = std::get_if<const Table*>(&document)) {
        links_.tables[&call] = &views_.of(**table);
    } else if (const auto* stored = std::get_if<StoredDocument>(&document)) {
        links_.stored_documents[&call] = *stored;
    } else if (const auto* view = std::get_if<const StoredQuery*>(&document)) {
        if (((*view)->is_sealed && !is_opened) || seals_all_views_)
            links_.sealed_views[&call] = *view;
        else
            call = {ExprKind::variable, call.location, {}, {}, VariableUse{{}, &link_view(**view, chain)}};
    } else {
        links_.computed.push_back(&call);
        if (name && !links_.unknown)
            links_.unknown = unknown_document(*name, database_, scope).at(call.location);
    }
}

Variable& Linker::link_view(const StoredQuery& view, const ViewChain& chain) {
    const ViewChain longer = extended(chain, view);
    if (const auto known = links_.views.find(&view); known != links_.views.end())
        return *known->second;
    const std::size_t unit = module_.units.size();
    view_units_[unit] = &view;
    Variable& document = link_query(module_, view.description, view.text, {}, this);
    wrap_in_document(module_, module_.globals[document.slot].value);
    links_.views[&view] = &document;
    link_unit(unit, longer);
    return document;
}

}  // namespace xq
