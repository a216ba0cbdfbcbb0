// Finds the documents and library modules that a query names, and links the XML views into its module.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>

#include "catalog/base_view.h"
#include "syntax/parser.h"

namespace xq {

// The calls of doc(), by what they name.
struct Links {
    std::unordered_map<Expr*, BaseView*> tables;
    std::unordered_map<Expr*, const StoredQuery*> sealed_views;  // which run as queries of their own
    std::unordered_map<Expr*, StoredDocument> stored_documents;
    std::unordered_map<Expr*, const Collection*> collections;  // calls of collection()
    std::vector<Expr*> computed;                               // also of doc-available()
    std::optional<Error> unknown;  // what the first name of nothing will raise, if it is reached
    // The calls that named the other views are now uses of these globals, which hold their documents.
    std::map<const StoredQuery*, Variable*> views;
};

// The views that are being read, outermost first.
using ViewChain = std::vector<const StoredQuery*>;

class Linker final : public ModuleResolver {
public:
    // The string that a global variable is known to hold before the query runs.
    using KnownString = std::function<std::optional<std::string>(const Variable&)>;

    // The module's own text is that of the last of the chain, or the caller's if that is empty.
    Linker(Module& module, Database& database, BaseViews& views, ViewChain chain)
        : module_(module), database_(database), views_(views), chain_(std::move(chain)) {}

    std::optional<Library> find(std::string_view uri, std::string_view location,
                                const Unit& importer) override;

    // If a view is `opened`, it is what each doc() in the module's own text names, and its seal does not
    // count.
    Links link(const KnownString& known_string, bool seals_all_views, const StoredQuery* opened = nullptr);

    const StoredQuery* scope_at(Location location) const { return scope_of(module_.unit_at(location)); }
    // With the view added; or an error that names the cycle.
    static ViewChain extended(ViewChain chain, const StoredQuery& view);

private:
    const StoredQuery* scope_of(const Unit& unit) const;
    void link_unit(std::size_t unit, const ViewChain& chain);
    std::optional<std::string> known_name(const Expr& call) const;
    void link_call(Expr& call, const ViewChain& chain);
    void link_collection(Expr& call);
    Variable& link_view(const StoredQuery& view, const ViewChain& chain);

    Module& module_;
    Database& database_;
    BaseViews& views_;
    ViewChain chain_;
    KnownString known_string_;
    bool seals_all_views_ = false;
    const StoredQuery* opened_ = nullptr;
    std::map<std::size_t, const StoredQuery*> view_units_;
    std::map<std::string, const StoredQuery*> libraries_;
    Links links_;
};

Error unknown_document(std::string_view name, Database& database, const StoredQuery* scope);
Error unknown_collection(std::string_view name);
// Makes the body give a document that holds its items.
void wrap_in_document(Module& module, Body& body);

}  // namespace xq
