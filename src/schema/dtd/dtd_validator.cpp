#include "schema/dtd/dtd_validator.h"

#include <fmt/core.h>

#include <algorithm>

#include "schema/document/fault.h"
#include "xdm/characters.h"
#include "xdm/spelling.h"

namespace xq {

void DtdValidator::start_element(const WrittenName& name, std::span<const WrittenAttribute> attributes,
                                 int line) {
    using enum Dtd::Element::Content;
    if (!open_.empty())
        check_child(name);
    const Dtd::Element* element = name.rules->in_schema;
    if (!element || element->content == undeclared) {
        std::vector<std::string> declared;
        for (const Dtd::Element& other : dtd_.elements) {
            if (other.content != undeclared)
                declared.push_back(other.name);
        }
        throw InputFault(fmt::format(R"(element "{}" is not declared in the DTD)", name.lexical), "",
                         spelling_hint(name.lexical, declared));
    }
    if (!element->automaton)
        element->automaton = std::make_unique<ContentAutomaton>(element->model);
    open_.push_back({element});
    if (!attributes.empty() || element->required_count > 0)
        check_attributes(*element, attributes, line);
}

void DtdValidator::check_child(const WrittenName& name) {
    OpenElement& parent = open_.back();
    if (parent.declaration->content == Dtd::Element::Content::any)
        return;
    const Dtd::Element* element = name.rules->in_schema;
    const auto next =
        element ? parent.declaration->automaton->next(parent.state, element->index) : std::nullopt;
    if (!next)
        throw InputFault(fmt::format(R"(element "{}" is not allowed here in "{}"; {})", name.lexical,
                                     parent.declaration->name, expectation(parent)));
    parent.state = *next;
}

void DtdValidator::end_element() {
    const OpenElement& element = open_.back();
    if (!element.declaration->automaton->may_end(element.state))
        throw InputFault(fmt::format(R"(element "{}" ends too early; {})", element.declaration->name,
                                     expectation(element)));
    open_.pop_back();
    if (open_.empty())
        ids_.check_references();
}

void DtdValidator::text(std::string_view piece) const {
    using enum Dtd::Element::Content;
    const Dtd::Element& parent = *open_.back().declaration;
    if (parent.content == empty)
        throw InputFault(fmt::format(R"(element "{}" must be empty)", parent.name));
    if (parent.content == children && !is_all_space(piece))
        throw InputFault(fmt::format(R"(text "{}" is not allowed in "{}"; {})",
                                     excerpt_of(trim_space(piece), 30), parent.name,
                                     expectation(open_.back())));
}

void DtdValidator::comment_or_instruction() const {
    if (!open_.empty())
        text({});
}

std::string DtdValidator::expectation(const OpenElement& parent) const {
    const ContentAutomaton& automaton = *parent.declaration->automaton;
    std::vector<std::string> names;
    for (const std::size_t index : automaton.expected(parent.state))
        names.push_back(dtd_.elements[index].name);
    const bool is_mixed = parent.declaration->content == Dtd::Element::Content::mixed;
    if (names.empty())
        return is_mixed ? "expected only text" : "expected its end";
    const char* alternative = is_mixed ? ", or text" : automaton.may_end(parent.state) ? ", or its end" : "";
    return "expected " + quoted_alternatives(names) + alternative;
}

void DtdValidator::check_attributes(const Dtd::Element& element, std::span<const WrittenAttribute> attributes,
                                    int line) {
    std::size_t required_count = 0;
    for (const WrittenAttribute& attribute : attributes) {
        const std::string& name = attribute.name->lexical;
        if (const auto declared = element.attributes.find(name); declared != element.attributes.end()) {
            check_value(declared->second, attribute, line);
            required_count += declared->second.is_required ? 1 : 0;
            continue;
        }
        // A document may declare attributes of its own.
        const Dtd::Element* in_subset = document_.layers().front()->find(element.name);
        if (attribute.is_default || (in_subset && in_subset->attributes.contains(name)))
            continue;
        std::vector<std::string> names;
        for (const auto* declared : element.attributes_in_order)
            names.push_back(declared->first);
        throw InputFault(fmt::format(R"(attribute "{}" is not declared for element "{}"; expected {})", name,
                                     element.name, names.empty() ? "none" : quoted_alternatives(names)));
    }
    if (required_count == element.required_count)
        return;
    for (const auto* declared : element.attributes_in_order) {
        const auto is_it = [&](const WrittenAttribute& given) {
            return given.name->lexical == declared->first;
        };
        if (declared->second.is_required && std::none_of(attributes.begin(), attributes.end(), is_it))
            throw InputFault(fmt::format(R"(element "{}" lacks the required attribute "{}")", element.name,
                                         declared->first));
    }
}

void DtdValidator::check_value(const Dtd::Attribute& declaration, const WrittenAttribute& attribute,
                               int line) {
    using enum Dtd::Attribute::Type;
    const auto refuse = [&](std::string_view expected) {
        throw InputFault(fmt::format(R"(attribute "{}" of element "{}" is "{}"; expected {})",
                                     attribute.name->lexical, open_.back().declaration->name,
                                     excerpt_of(attribute.value), expected));
    };
    const Dtd::Attribute::Type type = declaration.type;
    if (declaration.is_fixed && attribute.value != declaration.default_value)
        refuse(fmt::format(R"("{}")", excerpt_of(declaration.default_value.value_or(""))));
    const std::vector<std::string>& choices = declaration.choices;
    if (type == choice && std::find(choices.begin(), choices.end(), attribute.value) == choices.end())
        refuse(quoted_alternatives(choices));
    if (type == cdata || type == choice)
        return;

    const bool is_list = type == idrefs || type == entities || type == nmtokens;
    std::string_view rest = attribute.value;
    do {
        const std::string_view token = is_list ? rest.substr(0, rest.find(' ')) : rest;
        rest.remove_prefix(std::min(token.size() + 1, rest.size()));
        if (type == nmtoken || type == nmtokens) {
            if (!is_nmtoken(token))
                refuse(is_list ? "name tokens" : "a name token");
        } else if (!is_name(token)) {
            refuse(is_list ? "XML names" : "an XML name");
        } else if (type == id) {
            ids_.define(token);
        } else if (type == idref || type == idrefs) {
            ids_.refer(token, line);
        } else if (const Dtd::Entity* named = document_.find_general_entity(token);
                   !named || !named->is_unparsed) {
            refuse("the name of an unparsed entity");
        }
    } while (!rest.empty());
}

}  // namespace xq
