// Functions on boolean values.
#include "functions/library.h"

namespace xq {
namespace {

// Two items settle an effective boolean value.
bool truth(Call& call) {
    Sequence start = call.next();
    if (!start.empty() && !start.front().is_node())
        start.append(call.next());
    return effective_boolean_value(start);
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:true", "() as xs:boolean", pure, [](Call&) { return boolean_result(true); }},
    {"fn:false", "() as xs:boolean", pure, [](Call&) { return boolean_result(false); }},
    {"fn:boolean",
     "(item()*) as xs:boolean",
     pure | streams_first | tests_truth,
     [](Call& call) { return boolean_result(truth(call)); },
     {Twin::truth}},
    {"fn:not",
     "(item()*) as xs:boolean",
     pure | streams_first | tests_truth,
     [](Call& call) { return boolean_result(!truth(call)); },
     {Twin::negation}},
};

}  // namespace

std::span<const Builtin> boolean_functions() {
    return table;
}

}  // namespace xq
