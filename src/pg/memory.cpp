#include "pg/memory.h"

#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <utility>

namespace xq::pg {
namespace {

MemoryAccount* current = nullptr;

// Plain malloc, since other libraries free some of these blocks, and this one frees some of theirs.
void* allocate(std::size_t size) {
    // A destructor that allocates must not throw while another exception is on its way.
    if (current && size > current->limit - std::min(current->used, current->limit) &&
        std::uncaught_exceptions() == 0)
        throw MemoryLimitExceeded(current->limit);
    void* block = std::malloc(size ? size : 1);
    if (!block)
        throw std::bad_alloc();
    if (current)
        current->used += malloc_usable_size(block);
    return block;
}

void release(void* block) {
    if (current)
        current->used -= std::min(current->used, malloc_usable_size(block));
    std::free(block);
}

}  // namespace

Charging::Charging(MemoryAccount& account) : outer_(std::exchange(current, &account)) {}

Charging::~Charging() {
    current = outer_;
}

}  // namespace xq::pg

void* operator new(std::size_t size) {
    return xq::pg::allocate(size);
}

void* operator new[](std::size_t size) {
    return xq::pg::allocate(size);
}

void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
    try {
        return xq::pg::allocate(size);
    } catch (const std::bad_alloc&) {
        return nullptr;
    }
}

void operator delete(void* block) noexcept {
    xq::pg::release(block);
}

void operator delete[](void* block) noexcept {
    xq::pg::release(block);
}

void operator delete(void* block, std::size_t /*size*/) noexcept {
    xq::pg::release(block);
}

void operator delete[](void* block, std::size_t /*size*/) noexcept {
    xq::pg::release(block);
}
