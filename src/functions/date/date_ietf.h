// fn:parse-ietf-date, for date.cpp's table.
#pragma once

#include "eval/builtin.h"

namespace xq {

Sequence parse_ietf_date(Call& call);

}  // namespace xq
