#include "rewrite/print/vocabulary.h"

#include <fmt/core.h>

#include <algorithm>

#include "syntax/namespaces.h"
#include "xdm/host.h"

namespace xq::writing {
namespace {

constexpr std::string_view fields_declaration =
    R"((: The comma-separated fields from $first to $last, trimmed. :)
declare function {}($text, $first, $last) as xs:untypedAtomic? {{
  let $fields := subsequence(tokenize($text, ","), $first, $last - $first + 1)
  let $part := replace(string-join($fields, ","), "^\s+|\s+$", "")
  where $part != ""
  return xs:untypedAtomic($part)
}};

)";

}  // namespace

std::string numbered_apart(std::string_view hint, const std::function<bool(const std::string&)>& is_taken) {
    std::string name(hint);
    for (int number = 2; is_taken(name); ++number) {
        check_interrupts();
        name = fmt::format("{}{}", hint, number);
    }
    return name;
}

Vocabulary::Vocabulary() : usable_(predeclared_namespaces()) {
    for (const NamespaceBinding& binding : usable_)
        taken_prefixes_.insert(binding.prefix);
}

void Vocabulary::declare_prefix(const NamespaceBinding& binding) {
    avoid_prefix(binding.prefix);
    declared_.push_back(binding);
    if (!binding.prefix.empty())
        usable_.push_back(binding);
}

void Vocabulary::avoid_prefix(const std::string& prefix) {
    has_default_namespace_ |= prefix.empty();
    taken_prefixes_.insert(prefix);
    std::erase_if(usable_, [&](const NamespaceBinding& binding) { return binding.prefix == prefix; });
}

// Without a hint, any prefix will do.
std::string Vocabulary::prefix_for(std::string_view uri, std::string_view hint) {
    const bool is_hint_free = !hint.empty() && !taken_prefixes_.contains(hint);
    if (!hint.empty() && find_namespace(usable_, hint) == uri)
        return std::string(hint);
    for (const NamespaceBinding& binding : usable_) {
        if (binding.uri == uri && !is_hint_free)
            return binding.prefix;
    }
    std::string prefix = numbered_apart(
        hint.empty() ? "ns" : hint, [&](const std::string& name) { return taken_prefixes_.contains(name); });
    declare_prefix({prefix, std::string(uri)});
    return prefix;
}

std::string Vocabulary::name_test(const NameTest& test, bool is_attribute) {
    const std::string local = test.local.value_or("*");
    if (!test.uri)
        return test.local ? "*:" + local : local;
    if (!test.uri->empty())
        return prefix_for(*test.uri, "") + ":" + local;
    return !test.local || (has_default_namespace_ && !is_attribute) ? "Q{}" + local : local;
}

std::string Vocabulary::step(const NodeName& step) {
    const QName& name = step.name;
    const std::string mark = step.is_attribute ? "@" : "";
    if (!name.prefix().empty())
        return fmt::format("{}{}:{}", mark, prefix_for(name.uri(), name.prefix()), name.local());
    return mark + name_test({std::string(name.uri()), std::string(name.local())}, step.is_attribute);
}

std::optional<std::string> Vocabulary::tag(const NodeName& step) {
    if (step.is_attribute)
        return this->step(step).substr(1);
    const bool is_plain = step.name.uri().empty() && !has_default_namespace_;
    return is_plain || !step.name.prefix().empty() ? std::optional(this->step(step)) : std::nullopt;
}

Code Vocabulary::with_variable(std::string_view hint, const std::function<Code(const Code&)>& action) {
    const auto is_held = [&](const std::string& name) { return held_variables_.contains(name); };
    const auto held = held_variables_.insert(numbered_apart(hint, is_held)).first;
    Code result = action(Code::plain_path("$" + *held, Level::primary));
    held_variables_.erase(held);
    return result;
}

std::string Vocabulary::new_function(std::string_view hint) {
    const std::string name =
        numbered_apart(hint, [&](const std::string& other) { return functions_.contains(other); });
    functions_.insert(name);
    return prefix_for(find_namespace(predeclared_namespaces(), "local"), "local") + ":" + name;
}

// Other processors need not know "map" and the like without a declaration.
std::string Vocabulary::builtin(std::string_view name) {
    const std::size_t colon = name.find(':');
    const std::string_view usual = colon == std::string_view::npos ? "fn" : name.substr(0, colon);
    const std::string_view local = name.substr(colon + 1);
    if (usual == "fn")
        return std::string(local);
    const NamespaceBindings predeclared = predeclared_namespaces();
    const std::string_view uri = find_namespace(predeclared, usual);
    const std::string prefix = prefix_for(uri, usual);
    if (prefix != "xs" && find_namespace(declared_, prefix).empty())
        declared_.push_back({prefix, std::string(uri)});
    return fmt::format("{}:{}", prefix, local);
}

const std::string& Vocabulary::fields_function() {
    if (fields_function_.empty())
        fields_function_ = new_function("fields");
    return fields_function_;
}

std::string Vocabulary::namespace_declarations() const {
    std::string text;
    for (const auto& [prefix, uri] : declared_) {
        text += fmt::format("declare {} {};\n",
                            prefix.empty() ? "default element namespace" : "namespace " + prefix + " =",
                            string_literal(uri).text());
    }
    return text.empty() ? text : text + "\n";
}

std::string Vocabulary::function_declarations(std::string_view body) const {
    const bool is_called = !fields_function_.empty() && body.find(fields_function_) != std::string_view::npos;
    return is_called ? fmt::format(fields_declaration, fields_function_) : "";
}

std::string eqname(const QName& name) {
    if (name.uri().empty() || !name.prefix().empty())
        return name.lexical();
    return fmt::format("Q{{{}}}{}", escaped(name.uri(), "&{}"), name.local());
}

}  // namespace xq::writing
