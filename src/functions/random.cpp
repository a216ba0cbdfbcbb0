// fn:random-number-generator. The same seed gives the same numbers; they are not fit for secrets.
#include "eval/function_items.h"
#include "functions/library.h"
#include "syntax/parser.h"
#include "xdm/host.h"
#include "xdm/map.h"

namespace xq {
namespace {

// SplitMix64, whose whole state is one word, so that each step can keep its own.
std::uint64_t next_random(std::uint64_t& state) {
    std::uint64_t bits = state += 0x9E3779B97F4A7C15;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
    return bits ^ (bits >> 31);
}

const SequenceType& any_items() {
    static const SequenceType type = parse_sequence_type("item()*");
    return type;
}

Sequence generator(std::uint64_t state);

class Next final : public Callable {
public:
    explicit Next(std::uint64_t state) : Callable({}, 0), state_(state) {}

    const SequenceType& parameter_type(std::size_t) const override { return any_items(); }
    const SequenceType& result_type() const override {
        static const SequenceType type = parse_sequence_type("map(xs:string, item())");
        return type;
    }
    Sequence call(DynamicContext&, std::span<Sequence>) const override { return generator(state_); }

private:
    std::uint64_t state_;
};

class Permute final : public Callable {
public:
    explicit Permute(std::uint64_t state) : Callable({}, 1), state_(state) {}

    const SequenceType& parameter_type(std::size_t) const override { return any_items(); }
    const SequenceType& result_type() const override { return any_items(); }
    Sequence call(DynamicContext&, std::span<Sequence> arguments) const override {
        std::vector<Item> items = arguments[0].to_vector();
        std::uint64_t state = state_;
        for (std::size_t count = items.size(); count > 1; --count) {
            check_interrupts();
            std::swap(items[count - 1], items[next_random(state) % count]);
        }
        return Sequence(std::move(items));
    }

private:
    std::uint64_t state_;
};

Sequence generator(std::uint64_t state) {
    const Ref<Map> map = make_ref<Map>();
    map->put(Atomic::string("number"),
             Atomic::float64(static_cast<double>(next_random(state) >> 11) * 0x1p-53));
    map->put(Atomic::string("permute"), make_ref<Permute>(next_random(state)));
    map->put(Atomic::string("next"), make_ref<Next>(state));
    return map;
}

Sequence random_number_generator(Call& call) {
    const Atomic seed = call.optional_atomic(0).value_or(Atomic::integer(call.current_time()));
    std::uint64_t state = 0;
    for (const char byte : seed.to_string())
        state = next_random(state) ^ static_cast<unsigned char>(byte);
    return generator(state);
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:random-number-generator", "([xs:anyAtomicType?]) as map(xs:string, item())", repeatable | seeded,
     random_number_generator},
};

}  // namespace

std::span<const Builtin> random_functions() {
    return table;
}

}  // namespace xq
