// URL templates and argument lists, in which {name} stands for a value.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace xq::source {

using Inputs = std::map<std::string, std::string, std::less<>>;  // by the column's name

// "{{" and "}}" are braces. The parsers throw SourceError.
struct TextTemplate {
    explicit TextTemplate(std::string_view text);

    // Nothing if a value is missing.
    std::optional<std::string> fill(const Inputs& values) const;

    std::vector<std::string> literals;  // before, between and after the names
    std::vector<std::string> names;
};

struct UrlTemplate {
    // Encodes the values, and leaves out each parameter that lacks one. Those of the path must be there.
    std::string fill(const Inputs& values) const;
    std::vector<std::string> names() const;

    TextTemplate path;
    std::vector<TextTemplate> parameters;
};

UrlTemplate parse_url_template(std::string_view text);

// White space parts the arguments, except between single or double quotes.
std::vector<TextTemplate> parse_arguments(std::string_view text);
// All values must be there. Refuses one that the program would take for an option.
std::vector<std::string> fill_arguments(const std::vector<TextTemplate>& arguments, const Inputs& values);

}  // namespace xq::source
