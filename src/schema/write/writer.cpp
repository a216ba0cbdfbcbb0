#include "schema/write/writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "schema/write/particles.h"
#include "xdm/host.h"
#include "xdm/serialize/escape.h"

namespace xq {
namespace {

// Shared models can unfold to any size. So past the first number of declarations, types get names and are
// shared too; past the second, elements may hold anything.
constexpr std::size_t most_inline_types = 2000;
constexpr std::size_t most_declarations = 50'000;

struct SimpleType {
    AtomicType type;
    std::string_view others;  // a pattern for the values that it lacks, or that validators commonly refuse
};

constexpr auto simple_types = std::to_array<SimpleType>({
    {AtomicType::integer, ""},
    {AtomicType::decimal, R"(NaN|-?(Infinity|INF|[0-9.]{19,}|[0-9.]+E-?[0-9]+))"},
    {AtomicType::float32, ""},
    {AtomicType::float64, ""},
    {AtomicType::boolean, ""},
    {AtomicType::date, "-?infinity|(0000|-[0-9]+)-.+"},
    {AtomicType::date_time, "-?infinity|(0000|-[0-9]+)-.+"},
    {AtomicType::time, R"([0-9:.]{8,}[+\-][0-9:]+)"},
    {AtomicType::duration, "-?[0-9]+ (year|mon|day).+"},
    {AtomicType::base64_binary, ""},
});

using Namesakes = std::vector<const ItemModel*>;

// In order of first appearance.
std::vector<Namesakes> by_name(const Model& model) {
    std::vector<Namesakes> groups;
    std::unordered_map<QName, std::size_t, QNameHash> places;
    for (const ItemModel* item : model.items()) {
        const auto [place, is_new] = places.try_emplace(item->name, groups.size());
        (is_new ? groups.emplace_back() : groups[place->second]).push_back(item);
    }
    return groups;
}

Model named(const Model& model, const QName& name) {
    return model.only([&](const ItemModel& item) { return item.name == name; });
}

std::string tag(std::string_view name, std::string_view attributes, std::string_view content = {}) {
    if (content.empty())
        return fmt::format("<xs:{}{}/>\n", name, attributes);
    std::string text = fmt::format("<xs:{}{}>\n", name, attributes);
    for (std::size_t start = 0; start < content.size();) {
        check_interrupts();
        const std::size_t end = content.find('\n', start) + 1;
        text.append("  ").append(content.substr(start, end - start));
        start = end;
    }
    return text + fmt::format("</xs:{}>\n", name);
}

std::string attribute(std::string_view name, std::string_view value) {
    struct Replacing final : CharacterPolicy {
        std::string_view substitute(char32_t /*character*/) override { return "\uFFFD"; }
    } policy;
    std::string text = fmt::format(" {}=\"", name);
    append_escaped(text, value, Escape::attribute, policy);
    return text + '"';
}

std::string occurrence(const Model& model) {
    return (model.is_optional ? attribute("minOccurs", "0") : "") +
           (model.repeats ? attribute("maxOccurs", "unbounded") : "");
}

class SchemaWriter {
public:
    std::string write(const Model& document) {
        const std::vector<Namesakes> roots = by_name(
            document.item->content.only([](const ItemModel& item) { return is_element(item) && item.name; }));
        target_ = roots.empty() ? "" : roots[0][0]->name.uri();
        std::string body;
        for (const Namesakes& root : roots) {
            if (root[0]->name.uri() == target_)
                body += element(root, "", false);
        }
        for (const auto& [name, definition] : definitions_)
            body += definition;
        std::string attributes = attribute("xmlns:xs", xs_namespace);
        if (!target_.empty())
            attributes += attribute("xmlns", target_) + attribute("targetNamespace", target_) +
                          attribute("elementFormDefault", "qualified");
        std::string schema = tag("schema", attributes, body);
        schema.pop_back();
        return schema;
    }

private:
    bool is_foreign(const QName& name) const { return !name.uri().empty() && name.uri() != target_; }

    // All that have one name in one content model must have one type, which then needs a name.
    std::string element(const Namesakes& elements, const std::string& occurs, bool is_declared_twice) {
        check_stack();
        const QName& name = elements[0]->name;
        std::vector<Model> contents;
        for (const ItemModel* one : elements)
            contents.push_back(one->content);
        const Model content = Model::choice(std::move(contents));
        const Model attributes = content.only(is_attribute);
        const Model texts = content.only(is_text);

        std::string rest = occurs;
        if (name.uri() != target_)
            rest += attribute("form", "unqualified");
        if (!named(attributes, nil_name()).is_empty())
            rest += attribute("nillable", "true");
        const auto declare = [&](std::string_view type, std::string_view definition = {}) {
            return tag("element",
                       attribute("name", name.local()) + (type.empty() ? "" : attribute("type", type)) + rest,
                       definition);
        };
        if (++declarations_ > most_declarations ||
            !named(attributes, QName(xsi_namespace, "", "type")).is_empty())
            return declare("xs:anyType");
        if (attributes.is_empty() && !texts.is_empty() && content.only(is_element).is_empty())
            return declare(simple_type(joined_text(texts)));
        const auto is_recursive = [](const ItemModel* one) { return one->is_recursive; };
        if (!is_declared_twice && declarations_ <= most_inline_types &&
            std::none_of(elements.begin(), elements.end(), is_recursive))
            return declare("", complex_type("", content));

        const std::string fresh = fmt::format("{}.{}", name.local(), type_names_.size() + 1);
        const auto [known, is_new] = type_names_.try_emplace(elements, fresh);
        if (is_new)
            definitions_[fresh] = complex_type(attribute("name", fresh), content);
        return declare(known->second);
    }

    std::string complex_type(const std::string& name, const Model& content) {
        const Model elements = content.only(is_element);
        const Model texts = content.only(is_text);
        const std::string attributes = attribute_uses(content.only(is_attribute));
        if (elements.is_empty() && !texts.is_empty()) {
            const std::string base = attribute("base", simple_type(joined_text(texts)));
            return tag("complexType", name, tag("simpleContent", "", tag("extension", base, attributes)));
        }
        return tag("complexType", name + (texts.is_empty() ? "" : attribute("mixed", "true")),
                   content_model(elements) + attributes);
    }

    std::string content_model(const Model& elements) {
        if (elements.is_empty())
            return "";
        Declarations declarations;
        std::unordered_map<const ItemModel*, const ItemModel*> stand_ins;
        const ItemModel* foreign = nullptr;
        for (const Namesakes& group : by_name(elements)) {
            const ItemModel* first = group[0];
            if (is_foreign(first->name))
                first = foreign = foreign ? foreign : first;
            for (const ItemModel* one : group)
                stand_ins[one] = first;
            declarations[first].elements = group;
        }
        const Model model =
            deterministic(elements.map([&](const ItemModel& one) { return Model::of(*stand_ins[&one]); }));
        model.only([&](const ItemModel& one) { return ++declarations[&one].count > 0; });
        return model.item ? tag("sequence", "", particle(model, declarations))
                          : particle(model, declarations);
    }

    struct Declaration {
        Namesakes elements;
        int count = 0;
    };
    using Declarations = std::unordered_map<const ItemModel*, Declaration>;

    std::string particle(const Model& model, const Declarations& declarations) {
        check_stack();
        if (!model.item) {
            std::string parts;
            for (const Model& part : model.parts)
                parts += particle(part, declarations);
            return tag(model.kind == Model::Kind::choice ? "choice" : "sequence", occurrence(model), parts);
        }
        if (!model.item->name || is_foreign(model.item->name))
            return tag("any", wildcard(!model.item->name) + occurrence(model));
        const Declaration& declaration = declarations.at(model.item);
        return element(declaration.elements, occurrence(model), declaration.count > 1);
    }

    static std::string wildcard(bool takes_all) {
        return (takes_all ? "" : attribute("namespace", "##other")) + attribute("processContents", "skip");
    }

    std::string attribute_uses(const Model& attributes) {
        const bool has_unknown = !named(attributes, QName()).is_empty();
        bool has_foreign = false;
        std::string uses;
        for (const Namesakes& group : by_name(attributes)) {
            const QName& name = group[0]->name;
            has_foreign |= is_foreign(name) && name.uri() != xsi_namespace;
            const bool is_required = !named(attributes, name).may_be_empty();
            if (!name || is_foreign(name) || (has_unknown && !is_required))
                continue;
            uses += tag("attribute", attribute("name", name.local()) +
                                         attribute("type", simple_type(joined_text(Model::one_of(group)))) +
                                         (is_required ? attribute("use", "required") : "") +
                                         (name.uri().empty() ? "" : attribute("form", "qualified")));
        }
        return has_unknown || has_foreign ? uses + tag("anyAttribute", wildcard(has_unknown)) : uses;
    }

    std::string simple_type(const TextType& text) {
        const auto* const found = std::find_if(simple_types.begin(), simple_types.end(),
                                               [&](const SimpleType& one) { return one.type == text.type; });
        if (found == simple_types.end())
            return "xs:string";
        std::string type(type_name(text.type));
        const std::string local = type.substr(type.find(':') + 1);
        if (!found->others.empty())
            type =
                define_union(local + "-or-special", type, tag("pattern", attribute("value", found->others)));
        if (text.may_be_blank && text.type != AtomicType::base64_binary)
            type = define_union(local + "-or-empty", type, tag("length", attribute("value", "0")));
        return type;
    }

    std::string define_union(const std::string& name, const std::string& member, const std::string& facet) {
        const std::string strings =
            tag("simpleType", "", tag("restriction", attribute("base", "xs:string"), facet));
        definitions_[name] = tag("simpleType", attribute("name", name),
                                 tag("union", attribute("memberTypes", member), strings));
        return name;
    }

    std::string target_;
    std::map<std::string, std::string> definitions_;  // of the named types
    std::map<Namesakes, std::string> type_names_;
    std::size_t declarations_ = 0;
};

}  // namespace

std::string write_schema(const Model& document) {
    return SchemaWriter().write(document);
}

}  // namespace xq
