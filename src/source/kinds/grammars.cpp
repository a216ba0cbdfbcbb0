#include "source/kinds/grammars.h"

#include <algorithm>
#include <map>
#include <span>

#include "schema/schema.h"
#include "source/reply.h"
#include "source/text.h"
#include "xdm/atomic/atomic.h"
#include "xdm/error.h"

namespace xq::source {
namespace {

constexpr std::string_view mathml_namespace = "http://www.w3.org/1998/Math/MathML";

void add_named(std::vector<Grammar::Element>& found, const std::vector<Grammar::Element>& candidates,
               const std::string& name) {
    for (const Grammar::Element& element : candidates) {
        const auto is_same = [&](const Grammar::Element& other) {
            return other.name == element.name && other.type == element.type;
        };
        if ((name == "*" || element.name.local() == name) &&
            std::none_of(found.begin(), found.end(), is_same))
            found.push_back(element);
    }
}

// A step that leads nowhere is tried at any depth, since a schema may leave out the reply's envelope.
std::vector<Grammar::Element> elements_at(const Grammar& grammar, const ReplyPath& path) {
    std::vector<Grammar::Element> candidates = grammar.roots;
    std::vector<Grammar::Element> reached;
    for (const ReplyPath::Step& step : path.steps) {
        reached.clear();
        add_named(reached, candidates, step.name);
        if (step.is_deep || reached.empty()) {
            add_named(reached, grammar.roots, step.name);
            for (const Grammar::Type& type : grammar.types)
                add_named(reached, type.children, step.name);
        }
        candidates.clear();
        for (const Grammar::Element& element : reached)
            add_named(candidates, grammar.types[element.type].children, "*");
    }
    return reached;
}

}  // namespace

Grammar record_grammar(const std::string& schema, std::string_view record_path) {
    Grammar grammar;
    try {
        grammar = Schema(schema, "", {}).grammar();
    } catch (const Error& error) {
        throw SourceError(SourceError::Cause::definition, error.message);
    }
    if (const std::optional<ReplyPath> path = parse_path(record_path))
        grammar.roots = elements_at(grammar, *path);
    if (grammar.roots.empty())
        throw SourceError(SourceError::Cause::definition,
                          "the schema declares no element for the records" +
                              (record_path.empty() ? "" : " at " + quote_value(record_path)));
    return grammar;
}

Grammar grammar_of_rules(std::string_view rules, std::size_t roots) {
    Grammar grammar;
    std::map<std::string, std::size_t> types;
    const auto element = [&](const std::string& word) -> Grammar::Element {
        const std::string name = word.substr(0, word.find('*'));
        const auto [known, is_new] = types.try_emplace(name, grammar.types.size());
        const bool is_math = name == "math";
        if (is_new)
            grammar.types.push_back({.has_text = true,
                                     .is_open = is_math,
                                     .has_open_attributes = is_math,
                                     .open_namespace = std::string(is_math ? mathml_namespace : "")});
        return {is_math ? QName(mathml_namespace, "mml", name) : QName(name), known->second, word != name};
    };
    for (const std::string& rule : split(rules, ";")) {
        const std::vector<std::string> words = split(rule, ": \n");
        const Grammar::Element parent = element(words[0]);
        if (grammar.roots.size() < roots)
            grammar.roots.push_back(parent);
        Grammar::Type type;
        for (const std::string& word : std::span(words).subspan(1)) {
            if (word == "#")
                type.is_mixed = true;
            else if (word.starts_with('@'))
                type.attributes.emplace_back(word.substr(1));
            else
                type.children.push_back(element(word));
        }
        type.has_text = type.is_mixed || type.children.empty();
        grammar.types[parent.type] = std::move(type);
    }
    return grammar;
}

}  // namespace xq::source
