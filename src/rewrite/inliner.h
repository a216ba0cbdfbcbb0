// Puts the bodies of declared functions in place of their calls, so that the translator sees through them.
//
//     f(a, b)  =  let $x := a, $y := b return body, with the conversions of f's signature
//
// unless f is recursive, or its body reads the focus, which it lacks and would gain. Where for-each, filter
// or sort is given such a function, it becomes a FLWOR.
#pragma once

#include "analysis/budgets.h"
#include "syntax/module.h"

namespace xq {

void inline_functions(Module& module, BudgetLog& budgets);

// Likewise for "declare context item := doc(name)": paths from "/" and "." then start at the document.
void inline_context_item(Module& module);

}  // namespace xq
