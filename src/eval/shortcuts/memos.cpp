#include "eval/shortcuts/memos.h"

namespace xq {
namespace {

// Where the tree is a part of a document, finding the root could mean reading all the rest.
Sequence root_or_item(const Item& item) {
    return item.is_node() && !item.node().tree().origin() ? item.node().root() : item;
}

// Fills the memo once the items have ended, unless there are too many to keep.
class RecordingIterator final : public Iterator {
public:
    RecordingIterator(std::unique_ptr<Iterator> items, ValueMemo& memo, std::size_t generation)
        : items_(std::move(items)), memo_(memo), generation_(generation) {}

    std::optional<Item> next() override {
        constexpr std::size_t most_items = 1 << 20;
        std::optional<Item> item = items_->next();
        if (seen_ && (seen_->size() == most_items || memo_.generation != generation_))
            seen_.reset();
        if (seen_ && item)
            seen_->push_back(*item);
        else if (seen_)
            memo_.value = std::move(seen_);
        return item;
    }

private:
    std::unique_ptr<Iterator> items_;
    ValueMemo& memo_;
    std::size_t generation_;
    std::optional<Sequence> seen_ = Sequence();
};

// Whether the inputs are those of the last time.
bool renew(ValueMemo& memo, const Inputs& inputs, Frame& frame, const Focus& focus) {
    if (memo.inputs.renew(inputs, frame, focus) && memo.generation > 0)
        return true;
    ++memo.generation;
    memo.value.reset();
    return false;
}

}  // namespace

Memos& DynamicContext::memos() {
    if (!memos_)
        memos_ = std::make_shared<Memos>();
    return *memos_;
}

bool InputValues::renew(const Inputs& inputs, Frame& frame, const Focus& focus) {
    constexpr std::size_t focus_values = 3;
    values_.resize(inputs.variables.size() + (inputs.reads_focus() ? focus_values : 0));
    bool is_same = true;
    auto kept = values_.begin();
    const auto take = [&](const Sequence& value) {
        if (!kept->is_copy_of(value)) {
            *kept = value;
            is_same = false;
        }
        ++kept;
    };
    for (const Variable* variable : inputs.variables)
        take(frame[*variable]);
    if (inputs.reads_focus())
        take(!focus.item ? Sequence() : inputs.item ? Sequence(*focus.item) : root_or_item(*focus.item));
    if (inputs.position) {
        take(integer_result(static_cast<std::int64_t>(focus.position)));
        take(integer_result(static_cast<std::int64_t>(focus.size)));
    }
    return is_same;
}

Sequence evaluate_hoisted(const Expr& expr, Frame& frame, const Focus& focus) {
    const Inputs& inputs = *expr.note.shortcut->hoisted;
    ValueMemo& memo = frame.context.memos().of(inputs);
    renew(memo, inputs, frame, focus);
    if (memo.value)
        return *memo.value;
    const std::size_t generation = memo.generation;
    Sequence value = evaluate_anew(expr, frame, focus);
    if (memo.generation == generation)
        memo.value = value;
    return value;
}

ItemSource open_hoisted(const Expr& expr, Frame& frame, const Focus& focus) {
    const Inputs& inputs = *expr.note.shortcut->hoisted;
    ValueMemo& memo = frame.context.memos().of(inputs);
    // What is read only once must not be held.
    if (!renew(memo, inputs, frame, focus))
        return ItemSource(iterate_anew(expr, frame, focus));
    if (memo.value)
        return ItemSource(*memo.value);
    const std::size_t generation = memo.generation;
    return ItemSource(
        std::make_unique<RecordingIterator>(iterate_anew(expr, frame, focus), memo, generation));
}

}  // namespace xq
