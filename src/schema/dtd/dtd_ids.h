// Checks that IDs are unique and that references find them, in bounded memory.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace xq {

// It keeps a hash of each value. Past `max_values` it takes no new ones, and checks only those that it has.
// All throw InputFault.
class IdTable {
public:
    static constexpr std::size_t max_values = 1'500'000;

    void define(std::string_view id);
    void refer(std::string_view id, int line);
    void check_references() const;

private:
    struct Reference {
        std::string id;
        int line;
    };

    std::uint64_t* slot_for(std::uint64_t key);  // null where it is absent and there is no room

    std::vector<std::uint64_t> slots_;  // zero, or a key with the lowest bit set once it is defined
    std::size_t count_ = 0;
    std::size_t unresolved_count_ = 0;
    std::unordered_map<std::uint64_t, Reference> unresolved_;  // some of them, for the message
};

}  // namespace xq
