#include "tagger/query.h"

#include "eval/binder.h"
#include "syntax/parser.h"
#include "tagger/explain.h"
#include "tagger/run.h"
#include "tagger/tagger.h"

namespace xq {

Query::Query(QueryInput input, Database& database) {
    std::unique_ptr<Module> module = parse_module(std::move(input.text));
    std::vector<QName> names;
    names.reserve(input.variables.size());
    for (const auto& [name, value] : input.variables)
        names.push_back(name);
    xq::bind(*module, names);

    const auto known_string = [&, &globals = module->globals](const Variable& variable) {
        std::optional<std::string> text;
        for (const auto& [name, value] : input.variables) {
            if (variable.is_global && globals[variable.slot].is_external && name == variable.name &&
                value.size() == 1 && value.front().is_atomic() &&
                is_string_like(value.front().atomic().type()))
                text = value.front().atomic().text();
        }
        return text;
    };
    compiled_ = std::make_unique<CompiledQuery>(std::move(module), database, input.strategy, known_string);

    run_ = std::make_unique<Run>(*compiled_, input.replace_invalid_characters);
    if (input.context_item)
        run_->set_context_item(std::move(*input.context_item));
    for (auto& [name, value] : input.variables)
        run_->set_external(name, std::move(value));
    if (input.current_time)
        run_->set_current_time(*input.current_time);
}

Query::~Query() = default;

std::string_view Query::serialize() {
    tagger_ = std::make_unique<Tagger>(*run_, Tagger::Mode::whole_result);
    return tagger_->next().value_or("");
}

std::optional<std::string_view> Query::next_row() {
    if (!tagger_)
        tagger_ = std::make_unique<Tagger>(*run_, Tagger::Mode::item_by_item);
    return tagger_->next();
}

std::optional<std::string> Query::value() {
    const Body& main = run_->module().main;
    Frame frame(*run_, main);
    const std::unique_ptr<Iterator> items = iterate(*main.expr, frame, run_->initial_focus());
    const std::optional<Item> item = items->next();
    if (!item)
        return std::nullopt;
    if (items->next())
        throw Error("XPTY0004", "the result has more than one item")
            .with_hint("Use xquery_rows for a row for each item, or string-join() for one string.")
            .at(main.expr->location);
    std::string text;
    append_escaped(text, string_value(*item), Escape::none, run_->characters);
    return text;
}

bool Query::exists() {
    const Body& main = run_->module().main;
    Frame frame(*run_, main);
    return iterate(*main.expr, frame, run_->initial_focus())->next().has_value();
}

std::vector<ListedStatement> Query::statements() {
    return describe_query(*run_, std::nullopt).statements;
}

std::vector<std::string> Query::explain(bool run) {
    std::optional<Totals> totals;
    if (run) {
        run_->counts.emplace();
        const double start = now_in_milliseconds();
        totals.emplace();
        while (const std::optional<std::string_view> row = next_row()) {
            ++totals->items;
            totals->bytes += row->size();
        }
        totals->milliseconds = now_in_milliseconds() - start;
    }
    return describe_query(*run_, totals).lines;
}

}  // namespace xq
