#include "engine/query.h"

#include "engine/explain.h"
#include "exec/run.h"
#include "exec/tagger/tagger.h"
#include "functions/output_options.h"
#include "syntax/places.h"
#include "xdm/serialize/output.h"
#include "xdm/serialize/output_markup.h"

namespace xq {

namespace {

// Null unless the result is surely one element.
const QName* root_name(const Expr& result) {
    const Expr* expr = &result;
    while (expr->kind == ExprKind::document)
        expr = expr->operands[0];
    const QName* name = expr->kind == ExprKind::element ? &expr->as<Construction>().name : nullptr;
    return name && *name ? name : nullptr;
}

// Whether the options only add a declaration or a doctype. Some of those are errors without a single root.
bool is_plain_after_prolog(OutputParameters output, bool has_one_root) {
    output.omit_xml_declaration = true;
    if (has_one_root) {
        output.standalone.reset();
        output.doctype_system.clear();
    }
    return output.is_plain();
}

}  // namespace

PreparedQuery::PreparedQuery(QueryRequest request, const Variables& variables, Database& database)
    : compiled(std::move(request), variables, database),
      code(compile_template(compiled.module)),
      outside_input(find_outside_input(compiled.module)) {
    if (compiled.module.prolog.options.empty())
        return;
    Run run(compiled, false);
    output = with_places(compiled.module,
                         [&] { return output_parameters(compiled.module.prolog, run.documents()); });
}

const Projection* PreparedQuery::projection(ResultUse use) {
    auto& projection = projections_[static_cast<int>(use)];
    if (!projection)
        projection = project_context(compiled.module, use);
    return projection->get();
}

struct Query::Items {
    explicit Items(Run& run)
        : frame(run, run.module().main),
          iterator(iterate(*run.module().main.expr, frame, run.initial_focus())) {}

    Frame frame;
    std::unique_ptr<Iterator> iterator;  // null at the end
};

Query::Query(PreparedQuery& prepared, QueryInput input)
    : prepared_(prepared), run_(std::make_unique<Run>(prepared.compiled, input.replace_invalid_characters)) {
    if (input.context_item)
        run_->set_context_item(std::move(*input.context_item));
    for (auto& [name, value] : input.variables)
        run_->set_external(name, std::move(value));
    if (input.current_time)
        run_->set_current_time(*input.current_time);
}

Query::~Query() = default;

template <class Mode>
std::optional<std::string_view> Query::tag(Mode mode) {
    return with_places(run_->module(), [&] {
        if (!tagger_)
            tagger_ = std::make_unique<Tagger>(*run_, prepared_.code, mode);
        return tagger_->next();
    });
}

std::string_view Query::serialize() {
    return tag(Tagger::Mode::whole_result).value_or("");
}

std::optional<std::string_view> Query::next_row() {
    return tag(Tagger::Mode::item_by_item);
}

std::optional<std::string_view> Query::next_piece() {
    const OutputParameters& output = prepared_.output;
    const QName* root = root_name(*run_->module().main.expr);
    if (is_plain_after_prolog(output, root != nullptr)) {
        const bool is_first = !tagger_;
        const std::optional<std::string_view> piece = tag(Tagger::Mode::in_pieces);
        if (!is_first || !piece || output.is_plain())
            return piece;
        MarkupWriter prolog(output, piece_.emplace(), characters());
        prolog.write_declaration();
        if (root)
            prolog.write_doctype(*root);
        return piece_->append(*piece);
    }
    if (piece_)
        return std::nullopt;
    with_places(run_->module(), [&] {
        xq::serialize(evaluate_main(*run_), prepared_.output, piece_.emplace(), characters());
    });
    return piece_;
}

std::optional<Item> Query::next_item() {
    return with_places(run_->module(), [&] {
        if (!items_)
            items_ = std::make_unique<Items>(*run_);
        std::optional<Item> item = items_->iterator ? items_->iterator->next() : std::nullopt;
        if (!item)
            items_->iterator.reset();
        return item;
    });
}

std::optional<Item> Query::only_item() {
    std::optional<Item> item = next_item();
    if (next_item())
        throw Error("XPTY0004", "the result has more than one item")
            .with_hint("Ask for a set of rows, or make one string of them with string-join().");
    return item;
}

CharacterPolicy& Query::characters() {
    return run_->characters;
}

std::vector<ListedStatement> Query::statements() {
    return with_places(run_->module(), [&] { return describe_query(*run_, std::nullopt); }).statements;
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
    return with_places(run_->module(), [&] { return describe_query(*run_, totals); }).lines;
}

}  // namespace xq
