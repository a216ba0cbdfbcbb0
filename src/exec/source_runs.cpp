#include "exec/source_runs.h"

#include <algorithm>

#include "exec/nodes/row_tree.h"

namespace xq {
namespace {

class SourceTuples final : public Iterator {
public:
    SourceTuples(const BaseView& view, std::unique_ptr<SourceCursor> rows)
        : view_(view), rows_(std::move(rows)) {}

    std::optional<Item> next() override {
        const std::optional<SourceRow> row = rows_->next();
        return row ? std::optional<Item>(build_tuple(view_, *row)) : std::nullopt;
    }

private:
    const BaseView& view_;
    std::unique_ptr<SourceCursor> rows_;
};

// No statement runs, so the executor cannot check this.
void require_privileges(const BaseView& view) {
    const std::vector<const Column*> columns = view.read_columns();
    if (!view.table.is_readable || !std::ranges::all_of(columns, &Column::is_readable))
        throw SourceError(SourceError::Cause::privilege, "permission denied for " + view.table.description);
}

}  // namespace

std::unique_ptr<Iterator> SourceRuns::search(const BaseView& view, const Search& search, const Body* ahead,
                                             DynamicContext& context) {
    SourceReader::LookAhead look;
    if (ahead)
        look = [this, ahead, &context] { return look_ahead(*ahead, context); };
    return std::make_unique<SourceTuples>(view, reader(view).open(search, look));
}

SourceReader& SourceRuns::reader(const BaseView& view) {
    std::unique_ptr<SourceReader>& reader = readers_[&view];
    if (!reader) {
        require_privileges(view);
        reader = view.table.source->connect();
        reader->remembers = view.is_searched_again;
    }
    return *reader;
}

// A failure only ends the looking: the query will meet it itself, if it gets that far.
bool SourceRuns::look_ahead(const Body& body, DynamicContext& context) {
    const auto [entry, is_new] = look_aheads_.try_emplace(&body, body, context);
    auto& [frame, notices] = entry->second;
    try {
        if (is_new)
            notices = iterate(*body.expr, frame, {});
        if (notices && notices->next())
            return true;
    } catch (const Error&) {
        context.forget_prolog_failure();
    } catch (const SourceError&) {
        context.forget_prolog_failure();
    }
    notices.reset();
    return false;
}

}  // namespace xq
