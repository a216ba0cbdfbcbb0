#include "xdm/serialize/encoding.h"

#include <unicode/ucnv.h>
#include <unicode/uset.h>

#include <algorithm>

#include "xdm/characters.h"

namespace xq {

std::optional<Encoding> Encoding::find(std::string_view name) {
    Encoding encoding;
    encoding.name_ = name;
    // ICU overlooks punctuation in a name, and takes one that it does not know for that of a file.
    const bool is_ascii = std::all_of(name.begin(), name.end(), [](char c) { return (c & 0x80) == 0; });
    UErrorCode status = U_ZERO_ERROR;
    if (!is_ascii || !is_ncname(name) || ucnv_countAliases(encoding.name_.c_str(), &status) == 0)
        return std::nullopt;

    const icu::LocalUConverterPointer converter(ucnv_open(encoding.name_.c_str(), &status));
    const icu::LocalUSetPointer characters(uset_openEmpty());
    ucnv_getUnicodeSet(converter.getAlias(), characters.getAlias(), UCNV_ROUNDTRIP_SET, &status);
    if (U_FAILURE(status))
        return std::nullopt;
    if (uset_containsRange(characters.getAlias(), 0, 0xD7FF) &&
        uset_containsRange(characters.getAlias(), 0xE000, 0x10FFFF))
        return encoding;
    for (int range = 0; range < uset_getItemCount(characters.getAlias()); ++range) {
        UChar32 first = 0;
        UChar32 last = 0;
        if (uset_getItem(characters.getAlias(), range, &first, &last, nullptr, 0, &status) != 0)
            break;  // strings follow the ranges
        encoding.bounds_.push_back(static_cast<char32_t>(first));
        encoding.bounds_.push_back(static_cast<char32_t>(last + 1));
    }
    return encoding;
}

bool Encoding::has(char32_t character) const {
    return is_unicode() ||
           (std::upper_bound(bounds_.begin(), bounds_.end(), character) - bounds_.begin()) % 2 == 1;
}

}  // namespace xq
