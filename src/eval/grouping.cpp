// The group by clause.
#include <unordered_map>
#include <vector>

#include "eval/clauses.h"

namespace xq {
namespace {

class GroupStream final : public ClauseStream {
public:
    using ClauseStream::ClauseStream;

private:
    using Key = std::vector<std::optional<Atomic>>;
    using Group = std::vector<Sequence>;  // a value for each of the clause's variables

    bool advance() override {
        if (given_ == 0)
            collect();
        if (given_ == groups_.size())
            return false;
        Group group = std::move(groups_[given_++]);
        for (std::size_t index = 0; index < group.size(); ++index)
            bind_variable(*clause_.variables[index], std::move(group[index]), frame_);
        return true;
    }

    void collect() {
        for (const std::string& uri : clause_.as<GroupOptions>().collations)
            collations_.push_back(&frame_.context.collation(clause_.location, uri));
        Key key(collations_.size());
        while (input_.next()) {
            for (std::size_t index = 0; index < key.size(); ++index)
                key[index] = evaluate_atomic(clause_[index], frame_, focus_, "grouping key");
            Group& group = group_of(key);
            for (std::size_t index = key.size(); index < group.size(); ++index)
                group[index].append(evaluate(clause_[index], frame_, focus_));
        }
        groups_by_hash_.clear();
    }

    Group& group_of(const Key& key) {
        std::size_t hash = 0;
        for (std::size_t index = 0; index < key.size(); ++index)
            hash = hash * 31 + (key[index] ? hash_value(*key[index], *collations_[index]) : 1);
        const auto [first, last] = groups_by_hash_.equal_range(hash);
        for (auto candidate = first; candidate != last; ++candidate) {
            if (has_key(groups_[candidate->second], key))
                return groups_[candidate->second];
        }
        groups_by_hash_.emplace(hash, groups_.size());
        Group& group = groups_.emplace_back(clause_.variables.size());
        std::copy(key.begin(), key.end(), group.begin());
        return group;
    }

    bool has_key(const Group& group, const Key& key) const {
        for (std::size_t index = 0; index < key.size(); ++index) {
            if (group[index].empty() != !key[index])
                return false;
            if (key[index] && !same_value(group[index].front().atomic(), *key[index], *collations_[index]))
                return false;
        }
        return true;
    }

    std::vector<const Collation*> collations_;
    std::vector<Group> groups_;  // in order of first appearance
    std::unordered_multimap<std::size_t, std::size_t> groups_by_hash_;
    std::size_t given_ = 0;
};

}  // namespace

std::unique_ptr<TupleStream> open_group_clause(const ClauseStream::Setting& setting) {
    return std::make_unique<GroupStream>(setting);
}

}  // namespace xq
