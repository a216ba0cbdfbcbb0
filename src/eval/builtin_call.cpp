// What a built-in function can ask of its call.
#include "eval/builtin.h"

#include <array>
#include <limits>

#include "eval/context.h"
#include "eval/function_items.h"
#include "xdm/host.h"

namespace xq {

Item Call::item(std::size_t index) const {
    return arguments_[index].front();
}

Atomic Call::atomic(std::size_t index) const {
    return arguments_[index].front().atomic();
}

Node Call::node(std::size_t index) const {
    return arguments_[index].front().node();
}

double Call::number(std::size_t index) const {
    return arguments_[index].front().atomic().as_double();
}

std::int64_t Call::integer(std::size_t index) const {
    using Limits = std::numeric_limits<std::int64_t>;
    const Atomic& value = arguments_[index].front().atomic();
    if (const std::optional<std::int64_t> small = value.as_int64())
        return *small;
    return value.as_double() < 0 ? Limits::min() : Limits::max();
}

bool Call::boolean(std::size_t index) const {
    return arguments_[index].front().atomic().as_boolean();
}

const FunctionItem& Call::function(std::size_t index) const {
    return arguments_[index].front().function();
}

const Map& Call::map(std::size_t index) const {
    return arguments_[index].front().map();
}

const Array& Call::array(std::size_t index) const {
    return arguments_[index].front().array();
}

std::string_view Call::string(std::size_t index) const {
    return has_item(index) ? arguments_[index].front().atomic().text() : "";
}

std::optional<Item> Call::optional_item(std::size_t index) const {
    return has_item(index) ? std::optional(item(index)) : std::nullopt;
}

std::optional<Atomic> Call::optional_atomic(std::size_t index) const {
    return has_item(index) ? std::optional(atomic(index)) : std::nullopt;
}

std::optional<Node> Call::optional_node(std::size_t index) const {
    return has_item(index) ? std::optional(node(index)) : std::nullopt;
}

const Collation& Call::collation(std::size_t index) const {
    return context_.collation(place_, string(index));
}

std::optional<Item> Call::next() {
    check_interrupts();
    if (!stream_)
        return taken_ < arguments_[0].size() ? std::optional(arguments_[0][taken_++]) : std::nullopt;
    std::optional<Item> item = stream_ended_ ? std::nullopt : stream_->next();
    stream_ended_ = !item;
    return item;
}

Sequence drain(Iterator& items) {
    Sequence result;
    while (std::optional<Item> item = items.next()) {
        check_interrupts();
        result.push_back(std::move(*item));
    }
    return result;
}

Sequence Call::rest() {
    if (!stream_)
        return arguments_[0].slice(std::exchange(taken_, arguments_[0].size()));
    return std::exchange(stream_ended_, true) ? Sequence() : drain(*stream_);
}

Sequence Call::invoke(const FunctionItem& function, std::span<Sequence> arguments) const {
    return call_function(function, arguments, context_);
}

Sequence Call::invoke(const FunctionItem& function, Sequence argument) const {
    return call_function(function, {&argument, 1}, context_);
}

Sequence Call::invoke(const FunctionItem& function, Sequence first, Sequence second) const {
    std::array arguments{std::move(first), std::move(second)};
    return call_function(function, arguments, context_);
}

Sequence Call::lookup_function(const QName& name, std::size_t arity) const {
    return find_function(name, arity, context_, place_, focus_);
}

std::int64_t Call::current_time() const {
    return context_.current_time();
}

std::string_view Call::base_uri() const {
    return prolog().base_uri;
}

const Prolog& Call::prolog() const {
    return context_.module().prolog_at(place_);
}

Documents& Call::documents() const {
    return context_.documents();
}

}  // namespace xq
