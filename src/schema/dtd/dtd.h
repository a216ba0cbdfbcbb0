// The declarations of a DTD or an internal subset, in a form that many parses can share.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "schema/dtd/dtd_content_model.h"
#include "schema/grammar.h"
#include "schema/schema_resources.h"

namespace xq {

// Names are as written, with their prefixes: a DTD knows nothing of namespaces.
struct Dtd {
    struct Attribute {
        enum class Type : std::uint8_t {
            cdata,
            id,
            idref,
            idrefs,
            entity,
            entities,
            nmtoken,
            nmtokens,
            choice
        };

        Type type = Type::cdata;
        bool is_required = false;
        bool is_fixed = false;
        std::optional<std::string> default_value;
        std::vector<std::string> choices;
    };
    using Attributes = std::map<std::string, Attribute, std::less<>>;

    struct Element {
        enum class Content : std::uint8_t { undeclared, empty, any, mixed, children };

        std::size_t index = 0;  // in `elements`
        std::string name;
        Content content = Content::undeclared;  // so for one that other declarations only mention
        DtdParticle model;
        Attributes attributes;
        std::vector<const Attributes::value_type*> attributes_in_order;
        std::size_t required_count = 0;
        mutable std::unique_ptr<ContentAutomaton> automaton;  // made when first needed
    };

    struct Entity {
        std::string text;
        std::optional<std::string> location;  // of an external one, which has no text
        bool is_unparsed = false;
    };
    using Entities = std::map<std::string, Entity, std::less<>>;

    const Element* find(std::string_view name) const {
        const auto found = element_by_name.find(name);
        return found == element_by_name.end() ? nullptr : found->second;
    }

    std::deque<Element> elements;
    std::map<std::string_view, Element*> element_by_name;
    Entities entities;
    Entities parameter_entities;
    std::vector<std::string> missing;  // the locations of modules that no resource holds
};

// Reads the DTD of a collection, all of whose modules must be there. Raises FODC0006.
std::unique_ptr<Dtd> read_dtd(std::string_view text, const Resources& resources);

// Reads the DTD that a document names, as its internal subset customizes it. Raises FODC0006.
std::unique_ptr<Dtd> read_external_subset(const Resources::value_type& resource, const Resources& resources,
                                          const Dtd::Entities& parameter_entities);

// `root` may be empty. Raises FODC0006.
Grammar dtd_grammar(const Dtd& dtd, std::string_view root);

}  // namespace xq
