// The rows that one statement gave for many keys, kept in memory and found by key.
#pragma once

#include <memory>
#include <memory_resource>
#include <optional>
#include <span>
#include <string_view>
#include <unordered_map>

#include "catalog/database.h"

namespace xq {

// The memory of a run's kept rows. It has a limit of its own, as the table of a hash join has, and is not
// taken from max_memory: no query may fail for rows that it never asked to keep.
class Room final : public std::pmr::memory_resource {
public:
    struct Full : std::bad_alloc {};

    explicit Room(std::size_t size) : size(size) {}

    std::size_t left() const { return size - used_; }

    const std::size_t size;

private:
    void* do_allocate(std::size_t bytes, std::size_t alignment) override;
    void do_deallocate(void* block, std::size_t bytes, std::size_t alignment) override;
    bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

    std::size_t used_ = 0;
};

class KeptRows : public std::enable_shared_from_this<KeptRows> {
public:
    // The statement gives each row's key as its last column, and the rows of one key together.
    KeptRows(std::shared_ptr<Room> room, const SqlText& statement);

    static double likely_bytes(const SqlText& statement, double rows);

    // These two throw Room::Full.
    void add_key(std::string_view key) { place_of(key); }  // which may get no rows
    void read(Cursor& rows, Database& database);

    bool has(std::string_view key) const { return places_.contains(key); }
    // Null for a key that it does not have. The cursor keeps the rows alive.
    std::unique_ptr<Cursor> open(std::string_view key) const;

private:
    struct Place {
        std::size_t start = 0;
        std::size_t end = 0;
    };

    Place& place_of(std::string_view key);
    const char* copy(const void* data, std::size_t size);

    std::shared_ptr<Room> room_;
    const std::vector<const SqlType*>& types_;
    std::size_t width_;
    std::pmr::monotonic_buffer_resource values_;
    std::pmr::vector<Cell> cells_;
    std::pmr::unordered_map<std::string_view, Place> places_;
};

std::unique_ptr<Cursor> no_rows();

}  // namespace xq
