#include "pg/runtime/memory.h"

#include <libxml/globals.h>
#include <libxml/xmlmemory.h>
#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <utility>

#include "pg/compat.h"
#include "pg/runtime/leftovers.h"

namespace xq::pg {
namespace {

MemoryAccount* current = nullptr;
bool is_hurrying = false;

void* charged(void* block) {
    if (current)
        current->used += malloc_usable_size(block);
    return block;
}

void refund(std::size_t size) {
    if (current)
        current->used -= std::min(current->used, size);
}

// Plain malloc, since other libraries free some of these blocks, and this one frees some of theirs.
void* allocate(std::size_t size) {
    is_hurrying = false;
    // A destructor that allocates must not throw while another exception is on its way.
    if (current && size > current->limit - std::min(current->used, current->limit) &&
        std::uncaught_exceptions() == 0)
        throw MemoryLimitExceeded(current->limit);
    void* block = std::malloc(size ? size : 1);
    if (!block)
        throw std::bad_alloc();
    return charged(block);
}

void release(void* block) {
    // Larger ones are few, and malloc may give them back to the system.
    constexpr std::size_t largest_leftover = 4096;
    const std::size_t size = malloc_usable_size(block);
    refund(size);
    if ((is_hurrying || QueryCancelPending) && size <= largest_leftover && leave_over(block))
        return;
    std::free(block);
}

void* resize(void* block, std::size_t size) {
    const std::size_t old_size = malloc_usable_size(block);
    void* resized = std::realloc(block, size);
    if (resized)
        refund(old_size);
    return charged(resized);
}

int libxml_users = 0;
xmlStrdupFunc libxml_strdup = nullptr;  // while its allocators are ours

}  // namespace

// Ours can free what the usual ones allocate, and the reverse. That does not hold for another extension's.
void start_charging_libxml() noexcept {
    if (libxml_users++ > 0 || xmlMalloc != std::malloc)
        return;
    libxml_strdup = xmlMemStrdup;
    xmlMemSetup(
        release, [](std::size_t size) { return charged(std::malloc(size)); }, resize, libxml_strdup);
}

void stop_charging_libxml() noexcept {
    if (--libxml_users == 0 && libxml_strdup)
        xmlMemSetup(std::free, std::malloc, std::realloc, std::exchange(libxml_strdup, nullptr));
}

ServerCharge::~ServerCharge() {
    refund(size_);
}

void ServerCharge::set(std::size_t size) {
    const std::size_t before = std::exchange(size_, size);
    refund(before);
    if (!current)
        return;
    current->used += size;
    if (size > before && current->used > current->limit)
        throw MemoryLimitExceeded(current->limit);
}

void hurry_freeing() noexcept {
    is_hurrying = true;
}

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
