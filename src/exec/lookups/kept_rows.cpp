#include "exec/lookups/kept_rows.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>

#include "xdm/host.h"

namespace xq {
namespace {

class KeptCursor final : public Cursor {
public:
    KeptCursor() = default;
    KeptCursor(std::shared_ptr<const KeptRows> owner, std::span<const Cell> rows, const Cell* end_of_all,
               std::size_t width)
        : owner_(std::move(owner)), end_of_all_(end_of_all) {
        row_ = rows.data();
        end_ = rows.data() + rows.size();
        width_ = width;
    }

    // Those of the later keys too: in a tree, they are the rest of the level.
    std::span<const Cell> ahead() const override { return {row_, end_of_all_}; }

private:
    bool fetch() override { return false; }

    std::shared_ptr<const KeptRows> owner_;
    const Cell* end_of_all_ = nullptr;
};

// Without the key; but a row has at least one cell.
std::size_t kept_width(const SqlText& statement) {
    return std::max<std::size_t>(statement.results.size() - 1, 1);
}

}  // namespace

// Not with operator new, which counts against max_memory.
void* Room::do_allocate(std::size_t bytes, std::size_t /*alignment*/) {
    void* block = bytes <= left() ? std::malloc(bytes) : nullptr;
    if (!block)
        throw Full();
    used_ += bytes;
    return block;
}

void Room::do_deallocate(void* block, std::size_t bytes, std::size_t /*alignment*/) {
    used_ -= bytes;
    std::free(block);
}

KeptRows::KeptRows(std::shared_ptr<Room> room, const SqlText& statement)
    : room_(std::move(room)),
      types_(statement.results),
      width_(kept_width(statement)),
      values_(room_.get()),
      cells_(room_.get()),
      places_(&values_) {}

double KeptRows::likely_bytes(const SqlText& statement, double rows) {
    return rows * static_cast<double>(2 * kept_width(statement) * sizeof(Cell));
}

const char* KeptRows::copy(const void* data, std::size_t size) {
    void* kept = values_.allocate(std::max<std::size_t>(size, 1), alignof(double));
    return static_cast<const char*>(std::memcpy(kept, data, size));
}

KeptRows::Place& KeptRows::place_of(std::string_view key) {
    if (const auto known = places_.find(key); known != places_.end())
        return known->second;
    return places_[{copy(key.data(), key.size()), key.size()}];
}

void KeptRows::read(Cursor& rows, Database& database) {
    const Place* previous = nullptr;
    while (const Cell* row = rows.next()) {
        check_interrupts();
        Place& place = place_of(types_.back()->text(row[types_.size() - 1]));
        if (std::exchange(previous, &place) != &place)
            place.start = cells_.size();
        for (std::size_t index = 0; index < width_; ++index) {
            Cell cell = row[index];
            if (const std::size_t size = database.bytes_behind(*types_[index], cell))
                cell.datum =
                    std::bit_cast<std::uintptr_t>(copy(std::bit_cast<const char*>(cell.datum), size));
            cells_.push_back(cell);
        }
        place.end = cells_.size();
    }
}

std::unique_ptr<Cursor> KeptRows::open(std::string_view key) const {
    const auto known = places_.find(key);
    if (known == places_.end())
        return nullptr;
    const auto [start, end] = known->second;
    return std::make_unique<KeptCursor>(shared_from_this(), std::span(cells_).subspan(start, end - start),
                                        cells_.data() + cells_.size(), width_);
}

std::unique_ptr<Cursor> no_rows() {
    return std::make_unique<KeptCursor>();
}

}  // namespace xq
