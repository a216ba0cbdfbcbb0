// Unicode's case mappings and normalization forms.
#pragma once

#include <string>
#include <string_view>

namespace xq {

std::string to_upper_case(std::string_view text);
std::string to_lower_case(std::string_view text);

// ICU takes quadratic time over a run of combining marks. Throws LimitExceeded where they would take long.
void limit_combining_runs(std::string_view text);

// The form is NFC, NFD, NFKC or NFKD; otherwise FOCH0003.
std::string to_normal_form(std::string_view text, std::string_view form);

}  // namespace xq
