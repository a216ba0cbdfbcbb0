#include "source/id_batches.h"

#include <fmt/format.h>

#include "xdm/host.h"

namespace xq::source {

void IdBatches::expect_soon(const Values& ids) {
    for (auto id = ids.rbegin(); id != ids.rend(); ++id) {
        if (!known_.contains(*id))
            expected_.push_front(*id);
    }
}

Records IdBatches::get(const std::string& id, const SourceReader::LookAhead& look_ahead) {
    if (const auto known = known_.find(id); known != known_.end())
        return known->second;
    Values batch = {id};
    std::set<std::string> in_batch = {id};
    while (batch.size() < size_) {
        check_interrupts();
        if (expected_.empty()) {
            if (!look_ahead || !look_ahead())
                break;
            continue;
        }
        if (!known_.contains(expected_.front()) && in_batch.insert(expected_.front()).second)
            batch.push_back(expected_.front());
        expected_.pop_front();
    }
    // Looking ahead may itself have fetched some of them.
    std::erase_if(batch, [&](const std::string& one) { return known_.contains(one); });
    Found found = batch.empty() ? Found() : fetch_(batch);
    if (!reader_.remembers)
        known_.clear();
    for (const std::string& asked : batch)
        known_[asked] = std::move(found[asked]);
    return known_[id];
}

Values IdBatches::first_batch(const Values& ids) const {
    return {ids.begin(), ids.begin() + static_cast<std::ptrdiff_t>(std::min(size_, ids.size()))};
}

IdCall::IdCall(IdBatches& batches, const Values& ids, Finish finish,
               std::function<std::string(const Values&)> show)
    : batches_(batches), ids_(without_repeats(ids)), finish_(std::move(finish)), show_(std::move(show)) {}

std::optional<Record> IdCall::next(const SourceReader::LookAhead& look_ahead) {
    if (next_id_ == 0)
        batches_.expect_soon(ids_);
    while (records_.empty() && next_id_ < ids_.size()) {
        const std::string& id = ids_[next_id_++];
        records_ = batches_.get(id, look_ahead);
        finish_(id, records_);
        std::reverse(records_.begin(), records_.end());
    }
    if (records_.empty())
        return std::nullopt;
    Record record = std::move(records_.back());
    records_.pop_back();
    return record;
}

std::string IdCall::describe() const {
    const Values first = batches_.first_batch(ids_);
    const std::size_t others = ids_.size() - first.size();
    return show_(first) + (others > 0 ? fmt::format(", and likewise for {} more ids", others) : "");
}

std::optional<Record> SearchCall::next(const SourceReader::LookAhead& /*look_ahead*/) {
    for (;;) {
        if (std::optional<Record> record = page_ ? page_->next({}) : std::nullopt)
            return record;
        if (page_ && start_ >= total_)
            return std::nullopt;
        turn_page();
    }
}

// Pages overlap when the service gains records in between.
void SearchCall::turn_page() {
    const std::shared_ptr<const IdPage> page = list_(start_);
    total_ = std::max(total_, page->total);
    Values ids = page->ids;
    std::erase_if(ids, [&](const std::string& id) { return !listed_.insert(id).second; });
    if (ids.empty() && start_ < total_)
        throw SourceError(
            SourceError::Cause::reply,
            fmt::format("the search counts {} records, but lists only {}", total_, listed_.size()));
    start_ += page->ids.size();
    const auto finish = [this](const std::string& id, Records& records) {
        if (records.empty())
            throw SourceError(
                SourceError::Cause::reply,
                fmt::format("the search lists record {}, but the service does not deliver it", id));
        for (const auto& [column, value] : inputs_)
            records[0].inputs[column] = value;
    };
    page_ = std::make_unique<IdCall>(batches_, ids, finish, nullptr);
}

Values without_repeats(const Values& values) {
    Values distinct;
    std::set<std::string_view> seen;
    for (const std::string& value : values) {
        check_interrupts();
        if (seen.insert(value).second)
            distinct.push_back(value);
    }
    return distinct;
}

}  // namespace xq::source
