#include "xdm/atomic/collation_uca.h"

#include <unicode/ucol.h>
#include <unicode/ucoleitr.h>
#include <unicode/uscript.h>
#include <unicode/ustring.h>

#include <algorithm>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <vector>

#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/unicode.h"

namespace xq {
namespace {

using Collator = std::unique_ptr<UCollator, decltype(&ucol_close)>;
using Parameters = std::map<std::string_view, std::string_view>;

void check(UErrorCode status) {
    if (U_FAILURE(status))
        throw Error("FOCH0002", std::string("collation failed: ") + u_errorName(status));
}

// ICU counts in 32 bits, a sort key is many times as long as its text, and no call can be interrupted.
std::int32_t checked_length(std::string_view text) {
    constexpr std::size_t max_length = 32 << 20;
    if (text.size() > max_length)
        throw LimitExceeded("string is too long for a UCA collation", "The limit is 32 MB.");
    check_interrupts();
    limit_combining_runs(text);
    return static_cast<std::int32_t>(text.size());
}

std::u16string to_utf16(std::string_view text) {
    std::int32_t length = checked_length(text);
    std::u16string result(text.size(), u'\0');
    UErrorCode status = U_ZERO_ERROR;
    u_strFromUTF8WithSub(result.data(), length, &length, text.data(), length, replacement_character, nullptr,
                         &status);
    check(status);
    result.resize(length);
    return result;
}

std::size_t utf8_offset(std::string_view text, std::int32_t utf16_offset) {
    std::size_t position = 0;
    while (utf16_offset > 0 && position < text.size())
        utf16_offset -= decode_utf8(text, position) > 0xFFFF ? 2 : 1;
    return position;
}

class UcaCollation final : public Collation {
public:
    UcaCollation(Collator collator, bool is_reordered)
        : collator_(std::move(collator)), is_reordered_(is_reordered) {}

    int compare(std::string_view left, std::string_view right) const override {
        // ICU's direct comparison of Latin text can miss a reordering that its sort keys respect.
        if (is_reordered_)
            return codepoint_collation().compare(sort_key(left), sort_key(right));
        UErrorCode status = U_ZERO_ERROR;
        const int order = ucol_strcollUTF8(collator_.get(), left.data(), checked_length(left), right.data(),
                                           checked_length(right), &status);
        check(status);
        return order;
    }

    std::string sort_key(std::string_view text) const override {
        const std::u16string wide = to_utf16(text);
        std::string key(2 * text.size() + 16, '\0');
        for (std::size_t capacity = 0; key.size() > capacity;) {
            capacity = key.size();
            key.resize(ucol_getSortKey(collator_.get(), wide.data(), static_cast<std::int32_t>(wide.size()),
                                       reinterpret_cast<std::uint8_t*>(key.data()),
                                       static_cast<std::int32_t>(capacity)));
        }
        return key;
    }

    // ICU's own string search is quadratic at worst, and cannot be interrupted.
    std::optional<Match> find(std::string_view text, std::string_view pattern) const override {
        const std::deque<Unit> wanted = units_of(pattern);
        if (wanted.empty())
            return Match();
        const std::deque<Unit> units = units_of(text);
        for (auto first = units.begin(); units.end() - first >= std::ssize(wanted); ++first) {
            check_interrupts();
            if (std::equal(wanted.begin(), wanted.end(), first)) {
                const std::size_t start = utf8_offset(text, first->start);
                return Match{start, utf8_offset(text, first[std::ssize(wanted) - 1].end) - start};
            }
        }
        return std::nullopt;
    }

    bool starts_with(std::string_view text, std::string_view pattern) const override {
        const std::deque<Unit> units = units_of(text);
        const std::deque<Unit> wanted = units_of(pattern);
        return wanted.size() <= units.size() && std::equal(wanted.begin(), wanted.end(), units.begin());
    }

    bool ends_with(std::string_view text, std::string_view pattern) const override {
        const std::deque<Unit> units = units_of(text);
        const std::deque<Unit> wanted = units_of(pattern);
        return wanted.size() <= units.size() && std::equal(wanted.rbegin(), wanted.rend(), units.rbegin());
    }

private:
    // A collation unit: the weights that count at this strength, and where it lies in the UTF-16 text.
    struct Unit {
        std::uint32_t weights;
        std::int32_t start;
        std::int32_t end;
        bool operator==(const Unit& other) const { return weights == other.weights; }
    };

    UColAttributeValue attribute(UColAttribute name) const {
        UErrorCode status = U_ZERO_ERROR;
        return ucol_getAttribute(collator_.get(), name, &status);
    }

    // A vector would grow by copying hundreds of megabytes, which cannot be interrupted.
    std::deque<Unit> units_of(std::string_view text) const {
        if (attribute(UCOL_NUMERIC_COLLATION) == UCOL_ON)
            throw Error("FOCH0004", "a collation with numeric=yes cannot match substrings");
        const UColAttributeValue strength = attribute(UCOL_STRENGTH);
        const std::uint32_t mask = strength == UCOL_PRIMARY     ? 0xFFFF0000
                                   : strength == UCOL_SECONDARY ? 0xFFFFFF00
                                                                : 0xFFFFFFFF;
        const bool skips_variable =
            attribute(UCOL_ALTERNATE_HANDLING) == UCOL_SHIFTED && strength < UCOL_QUATERNARY;

        UErrorCode status = U_ZERO_ERROR;
        const std::uint32_t variable_top = ucol_getVariableTop(collator_.get(), &status);
        const std::u16string wide = to_utf16(text);
        const std::unique_ptr<UCollationElements, decltype(&ucol_closeElements)> elements(
            ucol_openElements(collator_.get(), wide.data(), static_cast<std::int32_t>(wide.size()), &status),
            ucol_closeElements);
        check(status);

        std::deque<Unit> units;
        Unit unit{};
        bool skipping = false;
        for (std::int32_t element; (element = ucol_next(elements.get(), &status)) != UCOL_NULLORDER;) {
            check_interrupts();
            const auto weights = static_cast<std::uint32_t>(element);
            // The elements of an expansion share their character's place.
            if (const std::int32_t end = ucol_getOffset(elements.get()); end > unit.end)
                unit.start = std::exchange(unit.end, end);
            // Accents, and the second half of a long element, go the way of what they follow.
            constexpr std::uint32_t continuation = 0xC0;
            if (ucol_primaryOrder(element) != 0 && (weights & continuation) != continuation)
                skipping = skips_variable && (weights & 0xFFFF0000) <= variable_top;
            unit.weights = weights & mask;
            if (unit.weights != 0 && !skipping)
                units.push_back(unit);
        }
        check(status);
        return units;
    }

    Collator collator_;
    bool is_reordered_;
};

struct Setting {
    std::string_view name;
    std::string_view value;
    UColAttribute attribute;
    UColAttributeValue choice;
};

constexpr Setting settings[] = {
    {"strength", "primary", UCOL_STRENGTH, UCOL_PRIMARY},
    {"strength", "1", UCOL_STRENGTH, UCOL_PRIMARY},
    {"strength", "secondary", UCOL_STRENGTH, UCOL_SECONDARY},
    {"strength", "2", UCOL_STRENGTH, UCOL_SECONDARY},
    {"strength", "tertiary", UCOL_STRENGTH, UCOL_TERTIARY},
    {"strength", "3", UCOL_STRENGTH, UCOL_TERTIARY},
    {"strength", "quaternary", UCOL_STRENGTH, UCOL_QUATERNARY},
    {"strength", "4", UCOL_STRENGTH, UCOL_QUATERNARY},
    {"strength", "identical", UCOL_STRENGTH, UCOL_IDENTICAL},
    {"strength", "5", UCOL_STRENGTH, UCOL_IDENTICAL},
    {"alternate", "non-ignorable", UCOL_ALTERNATE_HANDLING, UCOL_NON_IGNORABLE},
    {"alternate", "shifted", UCOL_ALTERNATE_HANDLING, UCOL_SHIFTED},
    {"alternate", "blanked", UCOL_ALTERNATE_HANDLING, UCOL_SHIFTED},
    {"backwards", "yes", UCOL_FRENCH_COLLATION, UCOL_ON},
    {"backwards", "no", UCOL_FRENCH_COLLATION, UCOL_OFF},
    {"normalization", "yes", UCOL_NORMALIZATION_MODE, UCOL_ON},
    {"normalization", "no", UCOL_NORMALIZATION_MODE, UCOL_OFF},
    {"caseLevel", "yes", UCOL_CASE_LEVEL, UCOL_ON},
    {"caseLevel", "no", UCOL_CASE_LEVEL, UCOL_OFF},
    {"caseFirst", "upper", UCOL_CASE_FIRST, UCOL_UPPER_FIRST},
    {"caseFirst", "lower", UCOL_CASE_FIRST, UCOL_LOWER_FIRST},
    {"numeric", "yes", UCOL_NUMERIC_COLLATION, UCOL_ON},
    {"numeric", "no", UCOL_NUMERIC_COLLATION, UCOL_OFF},
};

std::string_view take_until(std::string_view& text, char separator) {
    const std::string_view part = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(part.size() + 1, text.size()));
    return part;
}

// A group of characters or a script; UCHAR_INVALID_CODE for neither.
std::int32_t reorder_code(std::string_view name) {
    constexpr std::string_view groups[] = {"space", "punct", "symbol", "currency", "digit"};
    if (const auto* group = std::find(std::begin(groups), std::end(groups), name); group != std::end(groups))
        return UCOL_REORDER_CODE_FIRST + static_cast<std::int32_t>(group - groups);
    return u_getPropertyValueEnum(UCHAR_SCRIPT, std::string(name).c_str());
}

bool reorder(UCollator* collator, std::string_view names) {
    std::vector<std::int32_t> codes;
    while (!names.empty()) {
        codes.push_back(reorder_code(take_until(names, ',')));
        if (codes.back() == UCHAR_INVALID_CODE || codes.size() > UINT8_MAX)
            return false;
    }
    UErrorCode status = U_ZERO_ERROR;
    ucol_setReorderCodes(collator, codes.data(), static_cast<std::int32_t>(codes.size()), &status);
    return U_SUCCESS(status);
}

bool has_version(const UCollator* collator, std::string_view version) {
    UVersionInfo actual;
    UVersionInfo wanted;
    ucol_getUCAVersion(collator, actual);
    u_versionFromString(wanted, std::string(version).c_str());
    return std::equal(actual, actual + U_MAX_VERSION_LENGTH, wanted);
}

// Whether the parameter could be met.
bool apply(UCollator* collator, std::string_view name, std::string_view value) {
    if (name == "lang" || name == "fallback")
        return true;
    if (name == "reorder")
        return reorder(collator, value);
    if (name == "version")
        return has_version(collator, value);
    UErrorCode status = U_ZERO_ERROR;
    if (name == "maxVariable" && reorder_code(value) >= UCOL_REORDER_CODE_FIRST) {
        ucol_setMaxVariable(collator, static_cast<UColReorderCode>(reorder_code(value)), &status);
        return U_SUCCESS(status);
    }
    for (const Setting& setting : settings) {
        if (setting.name == name && setting.value == value) {
            ucol_setAttribute(collator, setting.attribute, setting.choice, &status);
            return U_SUCCESS(status);
        }
    }
    return false;
}

// Null for a tag that is not well formed.
Collator open_collator(std::string_view language) {
    char locale[ULOC_FULLNAME_CAPACITY] = "";
    std::int32_t parsed = 0;
    UErrorCode status = U_ZERO_ERROR;
    if (language.size() < sizeof locale)
        uloc_forLanguageTag(std::string(language).c_str(), locale, sizeof locale - 1, &parsed, &status);
    const bool valid = static_cast<std::size_t>(parsed) == language.size();
    return {valid ? ucol_open(locale, &status) : nullptr, ucol_close};
}

}  // namespace

Ref<const Collation> make_uca_collation(std::string_view text) {
    Parameters parameters{{"fallback", "yes"}, {"lang", ""}};
    while (!text.empty()) {
        check_interrupts();
        std::string_view pair = take_until(text, ';');
        const std::string_view name = take_until(pair, '=');
        parameters[name] = pair;
    }
    const bool may_fall_back = parameters["fallback"] != "no";
    Collator collator = open_collator(parameters["lang"]);
    if (!collator && may_fall_back)
        collator = open_collator("");
    if (!collator)
        return {};
    for (const auto& [name, value] : parameters) {
        if (!apply(collator.get(), name, value) && !may_fall_back)
            return {};
    }
    // Blanked is shifted without the fourth level, where shifted characters would count.
    if (parameters["alternate"] == "blanked" && ucol_getStrength(collator.get()) == UCOL_QUATERNARY)
        ucol_setStrength(collator.get(), UCOL_TERTIARY);
    return make_ref<UcaCollation>(std::move(collator), parameters.contains("reorder"));
}

}  // namespace xq
