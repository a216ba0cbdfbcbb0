// Records that are wanted one id at a time, and fetched many ids at a time.
#pragma once

#include <deque>
#include <set>

#include "source/reader.h"

namespace xq::source {

class IdBatches {
public:
    using Found = std::map<std::string, Records>;  // by the id that was asked for
    using Fetch = std::function<Found(const Values& ids)>;

    IdBatches(const SourceReader& reader, std::size_t size, Fetch fetch)
        : reader_(reader), size_(size), fetch_(std::move(fetch)) {}

    void expect_soon(const Values& ids);
    void expect_later(const Values& ids) { expected_.insert(expected_.end(), ids.begin(), ids.end()); }
    Records get(const std::string& id, const SourceReader::LookAhead& look_ahead);

    Values first_batch(const Values& ids) const;

private:
    const SourceReader& reader_;
    std::size_t size_;
    Fetch fetch_;
    std::deque<std::string> expected_;
    Found known_;
};

// The records of some ids. `finish` sees each id's, and may fill in their inputs.
class IdCall final : public Call {
public:
    using Finish = std::function<void(const std::string& id, Records& records)>;

    IdCall(IdBatches& batches, const Values& ids, Finish finish,
           std::function<std::string(const Values&)> show);

    std::optional<Record> next(const SourceReader::LookAhead& look_ahead) override;
    std::string describe() const override;
    void announce() override { batches_.expect_later(ids_); }

private:
    IdBatches& batches_;
    Values ids_;
    Finish finish_;
    std::function<std::string(const Values&)> show_;
    std::size_t next_id_ = 0;
    Records records_;  // of the current id, last first
};

// A stretch of the ids that a search finds.
struct IdPage {
    std::size_t total = 0;
    Values ids;
};

// The records of a search that only lists ids. `inputs` are the columns that the query has set.
class SearchCall final : public Call {
public:
    using List = std::function<std::shared_ptr<const IdPage>(std::size_t start)>;

    SearchCall(IdBatches& batches, List list, Inputs inputs, std::string description)
        : batches_(batches),
          list_(std::move(list)),
          inputs_(std::move(inputs)),
          description_(std::move(description)) {}

    std::optional<Record> next(const SourceReader::LookAhead& look_ahead) override;
    std::string describe() const override { return description_; }

private:
    void turn_page();

    IdBatches& batches_;
    List list_;
    Inputs inputs_;
    std::string description_;
    std::unique_ptr<IdCall> page_;
    std::set<std::string> listed_;
    std::size_t start_ = 0;
    std::size_t total_ = 0;
};

Values without_repeats(const Values& values);

}  // namespace xq::source
