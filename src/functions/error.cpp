// fn:error and fn:trace.
#include "xdm/error.h"

#include "functions/library.h"
#include "xdm/array.h"

namespace xq {
namespace {

Sequence raise_error(Call& call) {
    const std::optional<Atomic> code = call.optional_atomic(0);
    Error error(code ? code->as_qname() : QName(error_namespace, "err", "FOER0000"),
                call.has(1) ? std::string(call.string(1)) : "the query called fn:error");
    // Error cannot name Sequence, so the value travels as the one member of an array.
    if (call.has(2))
        error.value = make_ref<Array>(std::vector<Sequence>{call[2]});
    throw std::move(error);
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:error", "([xs:QName? [, xs:string [, item()*]]]) as item()*", pure, raise_error},
    {"fn:trace", "(item()* [, xs:string]) as item()*", reads_only_arguments,
     [](Call& call) { return call[0]; }},
};

}  // namespace

std::span<const Builtin> error_functions() {
    return table;
}

}  // namespace xq
