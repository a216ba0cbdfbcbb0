#include "source/configured.h"

#include <fmt/format.h>

#include "source/id_batches.h"
#include "source/kinds/grammars.h"
#include "xdm/atomic/atomic.h"
#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq::source {
namespace {

std::optional<std::string> option_of(const Definition::Column& column, std::string_view name) {
    const auto found = column.options.find(name);
    return found == column.options.end() ? std::nullopt : std::optional(found->second);
}

SourceError bad_column(const std::string& name, std::string_view fault) {
    return {SourceError::Cause::definition, fmt::format(R"(column "{}" {})", name, fault)};
}

std::vector<InputColumn> input_columns(const Definition& definition) {
    std::vector<InputColumn> inputs;
    for (const Definition::Column& column : definition.columns) {
        if (column.name != record_column)
            inputs.emplace_back(column);
    }
    return inputs;
}

}  // namespace

InputColumn::InputColumn(const Definition::Column& column)
    : name(column.name),
      path(parse_path(option_of(column, "path").value_or(""))),
      default_value(option_of(column, "default")),
      separator(option_of(column, "separator")),
      is_required(option_of(column, "required") == "true") {
    const std::string how = option_of(column, "match").value_or("equal");
    match = how == "at_least"   ? Search::Test::at_least
            : how == "at_most"  ? Search::Test::at_most
            : how == "contains" ? Search::Test::contains
                                : Search::Test::equal;
    if (separator && (!path || match != Search::Test::equal))
        throw bad_column(name,
                         R"(has a separator, so it needs the "path" at which each record shows its value)");
    if (!path)
        return;
    field.path = std::string(record_column) + "/*";
    for (const ReplyPath::Step& step : path->steps) {
        if (step.is_deep || step.name == "*" || !step.test_attribute.empty())
            throw bad_column(name, R"(needs a path of plain names from the record, such as "author/name")");
        field.path += (step.is_attribute ? "/@" : "/") + step.name;
    }
}

bool InputColumn::is_fed_by(const Search& test) const {
    using enum Search::Test;
    if (test.kind != Search::Kind::test || !path || !field.matches(test.path))
        return false;
    if (match == contains)
        return test.test != at_least && test.test != at_most && !test.is_numeric;
    return test.test == equal || test.test == match;
}

ConfiguredReader::ConfiguredReader(Definition source)
    : Reader(std::move(source)), inputs_(input_columns(definition)) {
    for (const InputColumn& input : inputs_) {
        if (input.separator && list_input_)
            throw bad_column(input.name, "has a separator, which only one column may have");
        list_input_ = input.separator ? &input : list_input_;
    }
    if (const auto path = parse_path(definition.find("record").value_or("*"));
        path->steps.back().is_attribute)
        throw SourceError(SourceError::Cause::definition, R"(option "record" must lead to elements)");
}

InputColumn& ConfiguredReader::input_named(const std::string& name, std::string_view option) {
    const auto found = std::find_if(inputs_.begin(), inputs_.end(),
                                    [&](const InputColumn& input) { return input.name == name; });
    if (found == inputs_.end())
        throw SourceError(
            SourceError::Cause::definition,
            fmt::format(R"(option "{}" names {}, which is not an input column)", option, quote_value(name)));
    return *found;
}

ConfiguredReader::Choice ConfiguredReader::choose(const InputColumn& input,
                                                  const Alternative& alternative) const {
    if (const Values* values = alternative.values_of(input.name))
        return {without_repeats(*values)};
    for (const Search& part : alternative.parts) {
        if (input.is_fed_by(part))
            return {without_repeats(part.values), false};
    }
    if (input.default_value)
        return {{*input.default_value}};
    if (input.is_required)
        throw missing(input);
    return {};
}

SourceError ConfiguredReader::missing(const InputColumn& input) const {
    Values columns;
    std::vector<SearchField> fields;
    for (const InputColumn& other : inputs_) {
        columns.push_back(other.name);
        if (other.path)
            fields.push_back(other.field);
    }
    SourceError error = nothing_to_search_by(columns, fields);
    error.message += fmt::format(R"( for input "{}")", input.name);
    return error;
}

Calls ConfiguredReader::plan(const Search& search) {
    const auto picks_call = [&](const Search& test) {
        return is_column_test(test) ||
               std::any_of(inputs_.begin(), inputs_.end(),
                           [&](const InputColumn& input) { return input.is_fed_by(test); });
    };
    Calls calls;
    for (const Alternative& alternative : alternatives(search, picks_call)) {
        std::vector<CallInputs> combinations(1);
        for (const InputColumn& input : inputs_) {
            const Choice choice = &input == list_input_ ? Choice() : choose(input, alternative);
            if (choice.values.empty())
                continue;
            std::vector<CallInputs> longer;
            for (const CallInputs& shorter : combinations) {
                for (const std::string& value : choice.values) {
                    check_interrupts();
                    longer.emplace_back(shorter).sent[input.name] = value;
                    if (choice.is_shown)
                        longer.back().shown[input.name] = value;
                }
            }
            combinations = std::move(longer);
        }
        const Choice list = list_input_ ? choose(*list_input_, alternative) : Choice();
        for (const CallInputs& inputs : combinations)
            calls.push_back(call_with(inputs, list));
    }
    return calls;
}

Node ConfiguredReader::checked_reply(std::string_view bytes, const std::string& charset) const {
    Node reply = read_reply(bytes, charset);
    if (const std::optional<std::string> path = definition.find("error")) {
        if (const std::vector<Node> errors = nodes_at(reply, *path); !errors.empty())
            throw SourceError(SourceError::Cause::reply,
                              "the reply reports an error: " + collapse_space(errors[0].string_value()),
                              std::string(bytes));
    }
    return reply;
}

// Another root element, such as that of an error page, must not pass for an empty result.
std::vector<Node> ConfiguredReader::record_nodes(const Node& reply) const {
    const ReplyPath path = parse_path(definition.find("record").value_or("*")).value();
    const Node root = nodes_at(reply, "*").at(0);
    if (const ReplyPath::Step& first = path.steps[0];
        !first.is_deep && first.name != "*" && first.name != root.name().local())
        throw SourceError(SourceError::Cause::reply,
                          fmt::format(R"(the reply is "{}", not "{}")", root.name().local(), first.name),
                          markup_of(root));
    return path.select(reply);
}

void describe_configured(const Definition& definition, SourceView& view) {
    if (const std::optional<std::string> schema = definition.find("schema"))
        view.grammar = record_grammar(*schema, definition.find("record").value_or(""));
    for (const InputColumn& input : input_columns(definition)) {
        if (input.path)
            view.fields.push_back(input.field);
        view.takes_id_lists |= input.separator.has_value();
    }
}

}  // namespace xq::source
