// An atomic value in sixteen bytes, cheap to copy.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "xdm/atomic/atomic_type.h"
#include "xdm/atomic/decimal.h"
#include "xdm/atomic/temporal.h"
#include "xdm/qname.h"
#include "xdm/ref.h"

namespace xq {

// The factories trust that the value suits the type, and the accessors that the type suits them.
// cast() is the way that checks.
class alignas(8) Atomic {
public:
    Atomic() = default;  // the empty string
    Atomic(const Atomic& other) noexcept : state_(other.state_) {
        if (is_boxed())
            box()->retain();
    }
    Atomic(Atomic&& other) noexcept : state_(std::exchange(other.state_, {})) {}
    Atomic& operator=(Atomic other) noexcept {
        std::swap(state_, other.state_);
        return *this;
    }
    ~Atomic() {
        if (is_boxed())
            box()->release();
    }

    // For a string-like type; for a binary one, the text is the octets.
    static Atomic from_text(std::string_view text, AtomicType type);
    static Atomic string(std::string_view text) { return from_text(text, AtomicType::string); }
    static Atomic untyped(std::string_view text) { return from_text(text, AtomicType::untyped_atomic); }
    static Atomic any_uri(std::string_view text) { return from_text(text, AtomicType::any_uri); }
    static Atomic boolean(bool value) { return {AtomicType::boolean, std::int64_t{value}}; }
    static Atomic integer(std::int64_t value) { return {AtomicType::integer, value}; }
    static Atomic integer(const Decimal& whole) { return decimal(whole).with_type(AtomicType::integer); }
    static Atomic decimal(const Decimal& value);
    static Atomic float32(float value) { return {AtomicType::float32, double{value}}; }
    static Atomic float64(double value) { return {AtomicType::float64, value}; }
    static Atomic qname(QName name);
    // These two drop the parts that the type lacks.
    static Atomic date_time(const DateTime& value, AtomicType type = AtomicType::date_time);
    static Atomic duration(const Duration& value, AtomicType type = AtomicType::duration);

    AtomicType type() const { return state_.type; }
    // Set on the value of a typed SQL column.
    std::optional<AtomicType> column_type() const {
        return state_.column_type == AtomicType::any_atomic ? std::nullopt
                                                            : std::optional(state_.column_type);
    }
    Atomic with_column_type(AtomicType column_type) const {
        Atomic result = *this;
        result.state_.column_type = column_type;
        return result;
    }
    // The same value without a column type, as another type that is held in the same way.
    Atomic with_type(AtomicType type) const {
        Atomic result = with_column_type(AtomicType::any_atomic);
        result.state_.type = type;
        return result;
    }

    // As by a cast to xs:string.
    std::string to_string() const;
    void append_to(std::string& out) const;

    // Of a string-like or binary type. Short text lies in this very object: the view ends when it moves.
    std::string_view text() const {
        if (!is_boxed())
            return {state_.bytes.data(), state_.size};
        return static_cast<const Text*>(box())->view();
    }
    bool as_boolean() const { return word<std::int64_t>() != 0; }
    // Of any numeric type.
    double as_double() const {
        if (is_floating(type()))
            return word<double>();
        return is_small_integer() ? static_cast<double>(word<std::int64_t>()) : as_decimal().to_double();
    }
    float as_float() const;
    // Of any type: a value for an xs:integer, of whatever subtype, that fits.
    std::optional<std::int64_t> as_int64() const {
        return is_small_integer() ? std::optional(word<std::int64_t>()) : std::nullopt;
    }
    Decimal as_decimal() const;  // of xs:decimal and the integer types
    const QName& as_qname() const;
    DateTime as_date_time() const;  // of any calendar type
    Duration as_duration() const;
    // Of any type.
    bool is_nan() const { return is_floating(type()) && __builtin_isnan(word<double>()); }
    // True of a copy; an equal value need not be one.
    bool is_copy_of(const Atomic& other) const {
        return std::memcmp(&state_, &other.state_, sizeof state_) == 0;
    }

private:
    // The characters follow the object in the same allocation.
    struct Text : Counted {
        explicit Text(std::size_t size) : size(size) {}
        static void* operator new(std::size_t bytes) { return ::operator new(bytes); }
        // Unsized, since the allocation is larger than the type.
        static void operator delete(void* memory) { ::operator delete(memory); }
        std::string_view view() const { return {reinterpret_cast<const char*>(this + 1), size}; }
        std::size_t size;
    };

    // `bytes` holds either short text, or a 32-bit extra and a 64-bit word: a number, or the box.
    static constexpr std::size_t inline_capacity = 13;
    static constexpr std::size_t extra_offset = 1;
    static constexpr std::size_t word_offset = 5;
    static constexpr std::uint8_t boxed = 0xFF;
    struct State {
        AtomicType type = AtomicType::string;
        AtomicType column_type = AtomicType::any_atomic;
        std::uint8_t size = 0;  // of the short text, or `boxed`
        std::array<char, inline_capacity> bytes{};
    };

    template <class Word>
    Atomic(AtomicType type, Word word, std::int32_t extra = 0) {
        state_.type = type;
        std::memcpy(&state_.bytes[extra_offset], &extra, sizeof extra);
        std::memcpy(&state_.bytes[word_offset], &word, sizeof(Word));
    }
    static Atomic from_box(AtomicType type, const Counted* box, std::int32_t extra = 0);

    template <class Word, std::size_t offset = word_offset>
    Word word() const {
        Word value;
        std::memcpy(&value, &state_.bytes[offset], sizeof(Word));
        return value;
    }
    struct Pointer {
        const Counted* box;
    };
    std::int32_t extra() const { return word<std::int32_t, extra_offset>(); }
    const Counted* box() const { return word<Pointer>().box; }
    bool is_boxed() const { return state_.size == boxed; }
    bool is_small_integer() const { return is_integer(type()) && !is_boxed(); }

    State state_;
};

// For messages: the text in double quotes, shortened when long; and the type with it, as in xs:date
// "2001-01-01".
std::string quote_value(std::string_view text);
std::string describe(const Atomic& value);

}  // namespace xq
