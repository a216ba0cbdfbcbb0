#include "source/options.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "catalog/source_view.h"
#include "source/kinds/grammars.h"
#include "source/reply.h"
#include "source/text.h"
#include "source/text_template.h"
#include "source/transport/url.h"
#include "xdm/atomic/atomic.h"
#include "xdm/characters.h"
#include "xdm/spelling.h"

namespace xq::source {
namespace {

enum class Form : std::uint8_t {
    text,
    word,  // one of `choices`
    url,
    header,
    secret,
    count,
    count_or_zero,
    rate,
    time,
    size,
    path,
    url_template,
    arguments,
    schema,
};

constexpr unsigned bit(Level level) {
    return 1U << static_cast<unsigned>(level);
}

constexpr unsigned on_server = bit(Level::server);
constexpr unsigned on_table = bit(Level::table);
constexpr unsigned on_column = bit(Level::column);
constexpr std::string_view every_kind = "entrez pdb blast http program";
constexpr std::string_view web_kinds = "entrez pdb http";

struct OptionRule {
    std::string_view name;
    unsigned levels;
    std::string_view kinds;
    Form form = Form::text;
    std::string_view choices = {};
    Privilege privilege = Privilege::none;
};

constexpr auto option_rules = std::to_array<OptionRule>({
    {"kind", on_server, every_kind, Form::word, every_kind},
    {"url", on_server, "entrez http", Form::url},
    {"search_url", on_server, "pdb", Form::url},
    {"files_url", on_server, "pdb", Form::url},
    {"email", on_server, "entrez"},
    {"ca_file", on_server, web_kinds, Form::text, {}, Privilege::read_files},
    {"api_key_header", on_server, "http", Form::header},
    {"requests_per_second", on_server, web_kinds, Form::rate},
    {"retries", on_server, web_kinds, Form::count_or_zero},
    {"retry_delay", on_server, web_kinds, Form::time},
    {"program", on_server, "blast program", Form::text, {}, Privilege::execute_program},
    {"db", on_server, "blast", Form::text, {}, Privilege::execute_program},
    {"timeout", on_server | on_table, every_kind, Form::time},
    {"max_reply_size", on_server | on_table, every_kind, Form::size},
    {"page_size", on_server | on_table, web_kinds, Form::count},
    {"api_key", bit(Level::user), "entrez http", Form::secret},
    {"database", on_table, "entrez", Form::word, "pubmed nucleotide protein"},
    {"request", on_table, "http", Form::url_template},
    {"next", on_table, "http", Form::path},
    {"first_page", on_table, "http", Form::count_or_zero},
    {"empty_status", on_table, "http", Form::count},
    {"arguments", on_table, "program", Form::arguments, {}, Privilege::execute_program},
    {"stdin", on_table, "program", Form::text, {}, Privilege::execute_program},
    {"record", on_table, "http program", Form::path},
    {"error", on_table, "http program", Form::path},
    {"schema", on_table, "http program", Form::schema},
    {"path", on_column, "http program", Form::path},
    {"match", on_column, "http program", Form::word, "equal at_least at_most contains"},
    {"default", on_column, "http program"},
    {"required", on_column, "http", Form::word, "true false"},
    {"separator", on_column, "http"},
});

const OptionRule* rule_of(std::string_view name) {
    const auto* found = std::find_if(option_rules.begin(), option_rules.end(),
                                     [&](const OptionRule& rule) { return rule.name == name; });
    return found == option_rules.end() ? nullptr : found;
}

bool lists(std::string_view list, std::string_view word) {
    const std::vector<std::string> words = split(list, " ");
    return std::find(words.begin(), words.end(), word) != words.end();
}

struct Measure {
    Form form;
    std::string_view name;
    double factor;
};

constexpr auto units = std::to_array<Measure>({
    {Form::time, "ms", 0.001},
    {Form::time, "s", 1},
    {Form::time, "min", 60},
    {Form::time, "h", 3600},
    {Form::size, "B", 1},
    {Form::size, "kB", 1 << 10},
    {Form::size, "MB", 1 << 20},
    {Form::size, "GB", 1 << 30},
});

std::optional<double> read_number(std::string_view text, Form form) {
    text = trim_space(text);
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (const std::string_view name = trim_space(text.substr(end - text.data())); !name.empty()) {
        const auto* unit = std::find_if(units.begin(), units.end(), [&](const Measure& one) {
            return one.form == form && one.name == name;
        });
        if (unit == units.end())
            return std::nullopt;
        value *= unit->factor;
    }
    const bool is_count = form == Form::count || form == Form::count_or_zero;
    const double least = form == Form::count_or_zero ? 0 : is_count || form == Form::size ? 1 : 0.001;
    const double most = form == Form::size ? 1 << 30 : 1e6;
    const bool fits = value >= least && value <= most && (!is_count || value == std::floor(value));
    return error == std::errc() && fits ? std::optional(value) : std::nullopt;
}

// What is wrong with the value, or nothing.
std::string fault_of(const OptionRule& rule, const std::string& value) {
    const auto unless = [](bool is_right, std::string hint) { return is_right ? "" : std::move(hint); };
    const bool is_number = read_number(value, rule.form).has_value();
    switch (rule.form) {
    case Form::text:
        return unless(!value.empty() || rule.name == "default", "It must not be empty.");
    case Form::word:
        return unless(lists(rule.choices, value),
                      fmt::format("It must be one of: {}.", fmt::join(split(rule.choices, " "), ", ")));
    case Form::url:
        return unless(origin_of(value) && value.find_first_of("?#") == std::string::npos,
                      "It must be an http or https URL, without a user name, a query or a fragment.");
    case Form::header:
        return unless(is_nmtoken(value) && is_printable_ascii(value) && value.find(':') == std::string::npos,
                      "It must be the name of an HTTP header.");
    case Form::secret:
        return unless(!value.empty() && is_printable_ascii(value), "It must be printable ASCII.");
    case Form::count:
        return unless(is_number, "It must be a whole number from 1 to 1000000.");
    case Form::count_or_zero:
        return unless(is_number, "It must be a whole number from 0 to 1000000.");
    case Form::rate:
        return unless(is_number, "It must be a number from 0.001 to 1000000.");
    case Form::time:
        return unless(is_number, "It must be a positive time in seconds, or in ms, s, min or h.");
    case Form::size:
        return unless(is_number, "It must be a positive size of at most 1GB, in bytes, or in kB, MB or GB.");
    case Form::path:
        return unless(parse_path(value).has_value(),
                      R"(It must be a path such as "/feed/entry" or "//@id".)");
    case Form::url_template:
        parse_url_template(value);
        return "";
    case Form::arguments:
        parse_arguments(value);
        return "";
    case Form::schema:
        record_grammar(value, {});
        return "";
    }
    return "";
}

void check_value(const OptionRule& rule, const std::string& value) {
    std::string fault;
    try {
        fault = fault_of(rule, value);
    } catch (const SourceError& error) {
        fault = as_sentence(error.message);
    }
    if (fault.empty())
        return;
    // A URL that is refused may be so for its password.
    const bool may_show = rule.form != Form::secret && rule.form != Form::url && rule.form != Form::schema;
    throw SourceError(SourceError::Cause::definition,
                      fmt::format(R"(invalid value for option "{}"{})", rule.name,
                                  may_show ? ": " + quote_value(value) : ""),
                      fault);
}

}  // namespace

std::optional<std::string> Definition::find(std::string_view option) const {
    for (const Options* options : {&table, &server, &user}) {
        if (const auto found = options->find(option); found != options->end())
            return found->second;
    }
    return std::nullopt;
}

std::string Definition::required(std::string_view option) const {
    if (std::optional<std::string> value = find(option))
        return std::move(*value);
    throw SourceError(SourceError::Cause::definition,
                      fmt::format(R"(the {} lacks option "{}")",
                                  rule_of(option)->levels & on_server ? "server" : "table", option));
}

double Definition::number(std::string_view option, double otherwise) const {
    const std::optional<std::string> text = find(option);
    return text ? read_number(*text, rule_of(option)->form).value_or(otherwise) : otherwise;
}

std::size_t Definition::count(std::string_view option, std::size_t otherwise) const {
    return static_cast<std::size_t>(number(option, static_cast<double>(otherwise)));
}

void check_options(const Options& options, Level level, std::string_view kind) {
    const Definition server = {.server = options};
    const std::string own_kind = level == Level::server ? server.required("kind") : std::string(kind);
    if (level == Level::server)
        check_value(*rule_of("kind"), own_kind);

    std::vector<std::string> names;
    for (const OptionRule& rule : option_rules) {
        if ((rule.levels & bit(level)) != 0 && (own_kind.empty() || lists(rule.kinds, own_kind)))
            names.emplace_back(rule.name);
    }
    for (const auto& [name, value] : options) {
        if (std::find(names.begin(), names.end(), name) == names.end())
            throw SourceError(SourceError::Cause::definition,
                              fmt::format(R"(invalid option "{}"{})", name,
                                          own_kind.empty() ? "" : " for kind " + quote_value(own_kind)),
                              names.empty()
                                  ? "There are no options here."
                                  : fmt::format("The options here are: {}.", fmt::join(names, ", ")),
                              spelling_hint(name, names));
        // With a kind, the table is in use: its values were checked when they were set.
        if (kind.empty())
            check_value(*rule_of(name), value);
    }
    if (level != Level::server)
        return;
    if (own_kind == "http")
        server.required("url");
    if (own_kind == "program" || own_kind == "blast")
        server.required("program");
    if (own_kind == "blast")
        server.required("db");
}

Privilege privilege_to_set(std::string_view option) {
    const OptionRule* rule = rule_of(option);
    return rule ? rule->privilege : Privilege::none;
}

}  // namespace xq::source
