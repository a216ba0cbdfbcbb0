#include "source/text_template.h"

#include <fmt/format.h>

#include "source/text.h"
#include "source/transport/url.h"
#include "xdm/atomic/atomic.h"
#include "xdm/characters.h"
#include "xdm/serialize/escape.h"

namespace xq::source {
namespace {

SourceError bad_template(std::string message) {
    return {SourceError::Cause::definition, std::move(message)};
}

}  // namespace

TextTemplate::TextTemplate(std::string_view text) : literals(1) {
    while (!text.empty()) {
        const bool is_doubled = text.starts_with("{{") || text.starts_with("}}");
        if (is_doubled || (text[0] != '{' && text[0] != '}')) {
            literals.back() += text[0];
            text.remove_prefix(is_doubled ? 2 : 1);
            continue;
        }
        const std::size_t end = text.find_first_of("{}", 1);
        if (text[0] == '}' || end == std::string_view::npos || text[end] == '{' || end == 1)
            throw bad_template("a brace must enclose a name, or be doubled");
        names.emplace_back(text.substr(1, end - 1));
        literals.emplace_back();
        text.remove_prefix(end + 1);
    }
}

std::optional<std::string> TextTemplate::fill(const Inputs& values) const {
    std::string text = literals[0];
    for (std::size_t index = 0; index < names.size(); ++index) {
        const auto value = values.find(names[index]);
        if (value == values.end())
            return std::nullopt;
        text.append(value->second).append(literals[index + 1]);
    }
    return text;
}

UrlTemplate parse_url_template(std::string_view text) {
    if ((!text.starts_with('/') && !text.starts_with('?')) || text.find('#') != std::string_view::npos)
        throw bad_template(
            R"(it follows the server's URL, so it must start with "/" or "?", and have no "#")");
    const std::size_t mark = std::min(text.find('?'), text.size());
    UrlTemplate url = {TextTemplate(text.substr(0, mark)), {}};
    for (const std::string& parameter : split(text.substr(std::min(mark + 1, text.size())), "&"))
        url.parameters.emplace_back(parameter);
    return url;
}

std::string UrlTemplate::fill(const Inputs& values) const {
    Inputs encoded;
    for (const auto& [name, value] : values)
        encoded[name] = url_encode(value);
    std::string url = path.fill(encoded).value();
    // No encoding keeps a server from reading these as steps to another resource.
    for (const std::string& segment : split(url, "/")) {
        if (segment == "." || segment == "..")
            throw SourceError(SourceError::Cause::bad_input,
                              quote_value(segment) + " cannot stand in the path of a URL");
    }
    char separator = '?';
    for (const TextTemplate& parameter : parameters) {
        if (const std::optional<std::string> text = parameter.fill(encoded))
            url.append(1, std::exchange(separator, '&')).append(*text);
    }
    return percent_encode(url, " \"<>\\^`{|}");
}

std::vector<std::string> UrlTemplate::names() const {
    std::vector<std::string> all = path.names;
    for (const TextTemplate& parameter : parameters)
        all.insert(all.end(), parameter.names.begin(), parameter.names.end());
    return all;
}

std::vector<TextTemplate> parse_arguments(std::string_view text) {
    std::vector<TextTemplate> arguments;
    while (!(text = trim_space(text)).empty()) {
        std::string word;
        while (!text.empty() && !is_xml_space(text[0])) {
            const bool is_quote = text[0] == '"' || text[0] == '\'';
            const std::size_t end = is_quote ? text.find(text[0], 1) : 0;
            if (end == std::string_view::npos)
                throw bad_template("a quote is not closed");
            word += is_quote ? text.substr(1, end - 1) : text.substr(0, 1);
            text.remove_prefix(end + 1);
        }
        const TextTemplate& argument = arguments.emplace_back(word);
        const std::string& start = argument.literals[0];
        const bool names_option = start == "-" || (start.starts_with("--") && start.find('=') == start.npos);
        if (!argument.names.empty() && names_option)
            throw bad_template(fmt::format("in {}, a value would name the option", quote_value(word)));
    }
    return arguments;
}

std::vector<std::string> fill_arguments(const std::vector<TextTemplate>& arguments, const Inputs& values) {
    std::vector<std::string> words;
    bool takes_options = true;
    for (const TextTemplate& argument : arguments) {
        const std::string& word = words.emplace_back(argument.fill(values).value());
        // Besides "-", some programs start options with "+", and read more of them from "@file".
        if (takes_options && argument.literals[0].empty() && word.find_first_of("-+@") == 0)
            throw SourceError(
                SourceError::Cause::bad_input,
                fmt::format(R"(value {} of "{}" looks like an option)", quote_value(word), argument.names[0]),
                "",
                R"(Such a value can go to standard input, after the argument "--", or in "--name={value}".)");
        takes_options &= !argument.names.empty() || word != "--";
    }
    return words;
}

}  // namespace xq::source
