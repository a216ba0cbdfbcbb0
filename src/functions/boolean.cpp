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

constexpr Builtin table[] = {
    {"fn:true", "() as xs:boolean", Builtin::plain, [](Call&) { return boolean_result(true); }},
    {"fn:false", "() as xs:boolean", Builtin::plain, [](Call&) { return boolean_result(false); }},
    {"fn:boolean", "(item()*) as xs:boolean", Builtin::streams_first,
     [](Call& call) { return boolean_result(truth(call)); }},
    {"fn:not", "(item()*) as xs:boolean", Builtin::streams_first,
     [](Call& call) { return boolean_result(!truth(call)); }},
};

}  // namespace

std::span<const Builtin> boolean_functions() {
    return table;
}

}  // namespace xq
