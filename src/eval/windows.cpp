// Tumbling and sliding windows.
#include "eval/clauses.h"

namespace xq {
namespace {

class WindowStream final : public ClauseStream {
public:
    explicit WindowStream(const Setting& setting)
        : ClauseStream(setting), options_(setting.clause.as<WindowOptions>()) {}

private:
    bool advance() override {
        while (!next_window()) {
            if (!input_.next())
                return false;
            items_ = evaluate(clause_[0], frame_, focus_);
            searched_ = 0;
        }
        return true;
    }

    bool next_window() {
        while (searched_ < items_.size()) {
            const std::size_t first = searched_++;
            if (!start_is_known_ && !holds_at(clause_[1], options_.start, first))
                continue;
            bind(options_.start, first);
            const std::optional<std::size_t> last =
                clause_.operands.size() > 2 ? find_end(first) : find_next_start(first);
            if (!options_.sliding)
                searched_ = last ? *last + 1 : items_.size();
            if (last) {
                bind_variable(*clause_.variables[0], items_.slice(first, *last - first + 1), frame_);
                return true;
            }
        }
        return false;
    }

    std::optional<std::size_t> find_end(std::size_t first) {
        for (std::size_t index = first; index < items_.size(); ++index) {
            if (holds_at(clause_[2], options_.end, index))
                return index;
        }
        return options_.only_end ? std::nullopt : std::optional(items_.size() - 1);
    }

    // Without an end condition, a window runs up to the item that starts the next one.
    std::size_t find_next_start(std::size_t first) {
        std::size_t next = first + 1;
        while (next < items_.size() && !holds_at(clause_[1], options_.start, next))
            ++next;
        start_is_known_ = next < items_.size();
        bind(options_.start, first);
        return next - 1;
    }

    bool holds_at(const Expr& condition, const WindowOptions::Bindings& bindings, std::size_t index) {
        bind(bindings, index);
        return evaluate_condition(condition, frame_, focus_);
    }

    void bind(const WindowOptions::Bindings& bindings, std::size_t index) {
        const auto set = [&](std::uint8_t variable, Sequence value) {
            if (variable != 0)
                frame_[*clause_.variables[variable]] = std::move(value);
        };
        set(bindings.current, items_[index]);
        set(bindings.position, Atomic::integer(static_cast<std::int64_t>(index + 1)));
        set(bindings.previous, index > 0 ? items_.slice(index - 1, 1) : Sequence());
        set(bindings.next, items_.slice(index + 1, 1));
    }

    const WindowOptions& options_;
    Sequence items_;
    std::size_t searched_ = 0;  // no window is left to start before this index
    bool start_is_known_ = false;
};

}  // namespace

std::unique_ptr<TupleStream> open_window_clause(const ClauseStream::Setting& setting) {
    return std::make_unique<WindowStream>(setting);
}

}  // namespace xq
