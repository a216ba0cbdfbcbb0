#include "schema/schema.h"

#include <algorithm>

#include "schema/schema_parts.h"
#include "schema/schema_resources.h"
#include "xdm/characters.h"
#include "xdm/error.h"

namespace xq {
namespace {

// What follows the comments and processing instructions at the start.
std::string_view first_markup(std::string_view text) {
    for (;;) {
        text = trim_space(text);
        const std::string_view end = text.starts_with("<?") ? "?>" : text.starts_with("<!--") ? "-->" : "";
        const std::size_t position = text.find(end);
        if (end.empty() || position == std::string_view::npos)
            return text;
        text.remove_prefix(position + end.size());
    }
}

// Turns "<!DOCTYPE name [declarations]>" into its declarations, at the same lines and columns.
void unwrap_doctype(std::string& text) {
    const std::string_view markup = first_markup(text);
    if (!markup.starts_with("<!DOCTYPE") || !markup.ends_with('>') ||
        !trim_space(markup.substr(0, markup.size() - 1)).ends_with(']'))
        return;
    const auto start = text.begin() + (markup.data() - text.data());
    const auto bracket = std::find(start, text.end(), '[');
    if (bracket == text.end())
        return;
    std::replace_if(
        start, bracket + 1, [](char c) { return c != '\n'; }, ' ');
    text.resize(text.rfind(']'));
}

}  // namespace

Schema::Schema(std::string_view text, std::string_view root, Resources resources)
    : parts_(std::make_unique<SchemaParts>()) {
    parts_->root = root;
    parts_->resources = std::move(resources);
    if (text.empty())
        return;

    std::string content = resource_content(text);
    unwrap_doctype(content);
    const std::string_view markup = first_markup(content);
    if (!markup.starts_with('<') && !markup.starts_with('%'))
        throw Error("FODC0006", "schema is neither a DTD nor an XML Schema")
            .with_hint("Give the text of the schema, not the name of its file.");
    if (markup.starts_with('%') || (markup.starts_with("<!") && !markup.starts_with("<!DOCTYPE")))
        parts_->dtd = read_dtd(content, parts_->resources);
    else
        parts_->xsd = std::make_unique<Xsd>(content, parts_->resources);

    for (const auto& resource : parts_->resources) {
        if (parts_->dtd && trim_space(resource.second) == trim_space(text))
            parts_->external_subsets.emplace(&resource, nullptr);
    }
}

Schema::~Schema() = default;

Grammar Schema::grammar() const {
    if (parts_->dtd)
        return dtd_grammar(*parts_->dtd, parts_->root);
    return parts_->xsd ? xsd_grammar(parts_->xsd->components(), parts_->root) : Grammar();
}

const Dtd* SchemaParts::external_subset(const Resources::value_type& resource) {
    auto known = external_subsets.find(&resource);
    if (known == external_subsets.end())
        known = external_subsets.emplace(&resource, read_external_subset(resource, resources, {})).first;
    return known->second.get();
}

}  // namespace xq
