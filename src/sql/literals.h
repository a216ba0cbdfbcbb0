// Prints constants, so that whatever text they hold stays text.
#pragma once

#include <string>

#include "algebra/scalar.h"

namespace xq {

std::string print_literal(const scalar::Constant& constant, const SqlType& type);
std::string print_literal(const scalar::ConstantArray& array, const SqlType& member_type);

// Its minus sign is an operator to SQL, and binds as loosely.
bool is_signed_number(const scalar::Constant& constant, const SqlType& type);

}  // namespace xq
