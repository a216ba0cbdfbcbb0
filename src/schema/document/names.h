// The names in a document, and the namespaces in scope.
//
// libxml2's own resolution will not do: it does not know the declarations that a DTD adds by default.
#pragma once

#include <libxml/parser.h>

#include <optional>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "schema/dtd/dtd.h"
#include "xdm/tree/tree.h"

namespace xq {

// A name as written, whether of elements or of attributes.
struct WrittenName {
    // What the DTDs say about the elements of this name.
    struct Rules {
        const Dtd::Element* in_schema = nullptr;
        std::vector<const Dtd::Element*> declarations;  // the earlier ones count first
        std::vector<std::pair<WrittenName*, const Dtd::Attribute*>> defaults;
    };

    const xmlChar* prefix = nullptr;  // interned by the parser, like `local`
    const xmlChar* local = nullptr;
    std::string lexical;
    bool is_declaration = false;          // xmlns, or xmlns:prefix
    std::vector<const xmlChar*>* uris{};  // of its prefix, or of the one that it declares; the innermost last
    const xmlChar* uri = nullptr;         // that `element` was made for
    QName element;
    QName unprefixed_attribute;
    std::size_t last_tag = 0;  // the number of the last start tag that had such an attribute
    std::optional<Rules> rules;
};

// Namespace declarations are among these.
struct WrittenAttribute {
    WrittenName* name;
    std::string_view value;
    bool is_default = false;
    IdRole role = IdRole::none;
};

// All throw InputFault.
class DocumentNames {
public:
    explicit DocumentNames(xmlDict* dictionary);

    WrittenName& find(const xmlChar* prefix, const xmlChar* local);
    WrittenName& find(std::string_view lexical);
    WrittenName& declaration_of(const xmlChar* prefix) {
        return prefix ? find(xmlns_, prefix) : find({}, xmlns_);
    }

    void open_scope() { scope_starts_.push_back(bound_.size()); }
    void bind(const WrittenAttribute& declaration);
    void close_scope();
    std::size_t depth() const { return scope_starts_.size(); }

    const QName& resolve_element(WrittenName& name);
    const QName& resolve_attribute(WrittenName& name);

private:
    using Key = std::pair<const xmlChar*, const xmlChar*>;
    struct KeyHash {
        std::size_t operator()(const Key& key) const noexcept {
            return std::hash<const void*>()(key.first) * 31 + std::hash<const void*>()(key.second);
        }
    };

    const xmlChar* intern(std::string_view text);

    xmlDict* dictionary_;
    const xmlChar* xmlns_;
    std::unordered_map<Key, WrittenName, KeyHash> names_;
    std::unordered_map<const xmlChar*, std::vector<const xmlChar*>> uris_by_prefix_;
    std::vector<std::vector<const xmlChar*>*> bound_;
    std::vector<std::size_t> scope_starts_;  // in `bound_`
};

}  // namespace xq
