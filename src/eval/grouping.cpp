// The group by clause.
#include <deque>
#include <vector>

#include "eval/clauses.h"
#include "xdm/hash_index.h"

namespace xq {
namespace {

class GroupStream final : public ClauseStream {
public:
    using ClauseStream::ClauseStream;

private:
    using Key = std::vector<std::optional<Atomic>>;

    bool advance() override {
        if (collations_.empty())
            collect();
        if (values_.empty())
            return false;
        for (const Variable* variable : clause_.variables) {
            bind_variable(*variable, std::move(values_.front()), frame_);
            values_.pop_front();
        }
        return true;
    }

    void collect() {
        for (const std::string& uri : clause_.as<GroupOptions>().collations)
            collations_.push_back(&frame_.context.collation(clause_.location, uri));
        Key key(collations_.size());
        HashIndex groups;
        while (input_.next()) {
            for (std::size_t index = 0; index < key.size(); ++index)
                key[index] = evaluate_atomic(clause_[index], frame_, focus_, "grouping key");
            const std::size_t start = start_of_group(key, groups);
            for (std::size_t index = key.size(); index < clause_.variables.size(); ++index)
                values_[start + index].append(evaluate(clause_[index], frame_, focus_));
        }
    }

    std::size_t start_of_group(const Key& key, HashIndex& groups) {
        std::size_t hash = 0;
        for (std::size_t index = 0; index < key.size(); ++index)
            hash = hash * 31 + (key[index] ? hash_value(*key[index], *collations_[index]) : 1);
        const std::size_t width = clause_.variables.size();
        const std::size_t start =
            width * groups.find_or_add(hash, [&](std::size_t group) { return has_key(width * group, key); });
        if (start == values_.size()) {
            values_.insert(values_.end(), key.begin(), key.end());
            values_.resize(start + width);
        }
        return start;
    }

    bool has_key(std::size_t start, const Key& key) const {
        for (std::size_t index = 0; index < key.size(); ++index) {
            const Sequence& own = values_[start + index];
            if (own.empty() != !key[index])
                return false;
            if (key[index] && !same_value(own.front().atomic(), *key[index], *collations_[index]))
                return false;
        }
        return true;
    }

    std::vector<const Collation*> collations_;  // one for each key, from the first call on
    std::deque<Sequence> values_;  // of the clause's variables, for each group in order of first appearance
};

}  // namespace

std::unique_ptr<TupleStream> open_group_clause(const ClauseStream::Setting& setting) {
    return std::make_unique<GroupStream>(setting);
}

}  // namespace xq
