#include "xdm/atomic/atomic.h"

#include <new>

#include "xdm/atomic/atomic_text.h"
#include "xdm/characters.h"

namespace xq {
namespace {

static_assert(sizeof(Atomic) == 16);

template <class Value>
struct Box : Counted {
    explicit Box(Value value) : value(std::move(value)) {}
    Value value;
};

// A DateTime's word holds its seconds, and below them its time zone with a bias; 0 stands for none.
constexpr int timezone_bits = 11;
constexpr int timezone_bias = max_timezone_minutes + 1;

}  // namespace

Atomic Atomic::from_box(AtomicType type, const Counted* box, std::int32_t extra) {
    Atomic result(type, Pointer{box}, extra);
    result.state_.size = boxed;
    box->retain();
    return result;
}

Atomic Atomic::from_text(std::string_view text, AtomicType type) {
    if (text.size() > inline_capacity) {
        char* memory = static_cast<char*>(Text::operator new(sizeof(Text) + text.size()));
        text.copy(memory + sizeof(Text), text.size());
        return from_box(type, ::new (memory) Text(text.size()));
    }
    Atomic result;
    result.state_.type = type;
    result.state_.size = static_cast<std::uint8_t>(text.copy(result.state_.bytes.data(), inline_capacity));
    return result;
}

Atomic Atomic::decimal(const Decimal& value) {
    if (value.big_)
        return from_box(AtomicType::decimal, value.big_.get(), value.scale_);
    return {AtomicType::decimal, value.coefficient_, value.scale_};
}

Decimal Atomic::as_decimal() const {
    Decimal result;
    result.scale_ = extra();
    if (is_boxed())
        result.big_ = Ref<const Counted>(box());
    else
        result.coefficient_ = word<std::int64_t>();
    return result;
}

float Atomic::as_float() const {
    return is_floating(type()) ? static_cast<float>(word<double>()) : as_decimal().to_float();
}

Atomic Atomic::qname(QName name) {
    return from_box(AtomicType::qname, make_ref<Box<QName>>(std::move(name)).get());
}

const QName& Atomic::as_qname() const {
    return static_cast<const Box<QName>*>(box())->value;
}

Atomic Atomic::date_time(const DateTime& value, AtomicType type) {
    const DateTime kept = restrict_to(value, type);
    const int timezone = kept.timezone ? *kept.timezone + timezone_bias : 0;
    return {type, kept.seconds << timezone_bits | timezone, kept.nanoseconds};
}

DateTime Atomic::as_date_time() const {
    const auto bits = word<std::int64_t>();
    DateTime result{bits >> timezone_bits, extra(), std::nullopt};
    if (const std::int64_t timezone = bits & ((1 << timezone_bits) - 1))
        result.timezone = static_cast<std::int16_t>(timezone - timezone_bias);
    return result;
}

Atomic Atomic::duration(const Duration& value, AtomicType type) {
    if (type == AtomicType::year_month_duration)
        return {type, value.months};
    if (type == AtomicType::day_time_duration || value.months == 0)
        return {type, value.seconds, value.nanoseconds};
    return from_box(type, make_ref<Box<Duration>>(value).get());
}

Duration Atomic::as_duration() const {
    if (is_boxed())
        return static_cast<const Box<Duration>*>(box())->value;
    if (type() == AtomicType::year_month_duration)
        return {word<std::int64_t>(), 0, 0};
    return {0, word<std::int64_t>(), extra()};
}

std::string Atomic::to_string() const {
    std::string text;
    append_to(text);
    return text;
}

void Atomic::append_to(std::string& out) const {
    if (is_string_like(type()))
        out += text();
    else if (type() == AtomicType::float64)
        append_double(out, as_double());
    else if (type() == AtomicType::float32)
        append_float(out, as_float());
    else if (is_numeric(type()))
        as_decimal().append_to(out);
    else if (is_calendar(type()))
        append_date_time(out, as_date_time(), type());
    else if (is_duration(type()))
        append_duration(out, as_duration(), type());
    else if (type() == AtomicType::boolean)
        out += as_boolean() ? "true" : "false";
    else if (type() == AtomicType::hex_binary)
        append_hex(out, text());
    else if (type() == AtomicType::base64_binary)
        append_base64(out, text());
    else
        out += as_qname().lexical();
}

std::string quote_value(std::string_view text) {
    constexpr int max_characters = 60;
    std::string quoted = "\"";
    std::size_t position = 0;
    for (int count = 0; count < max_characters && position < text.size(); ++count)
        append_utf8(quoted, decode_utf8(text, position));
    return quoted + (position < text.size() ? "...\"" : "\"");
}

std::string describe(const Atomic& value) {
    return std::string(type_name(value.type())) + " " + quote_value(value.to_string());
}

}  // namespace xq
