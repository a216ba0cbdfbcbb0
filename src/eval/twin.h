// How SQL computes a built-in function. translate/ has one general translation for each form.
#pragma once

#include <cstdint>
#include <string_view>

namespace xq {

struct Twin {
    enum Form : std::uint8_t {
        none,

        // These name a function of pg_catalog that raises no error, or a field of extract().
        of_strings,  // it takes the same strings, with "" for none, and gives a string or its length
        rounding,    // of one number; it keeps whole numbers
        component,   // of a date or a time, in UTC
        extreme,     // an aggregate that picks one of its values

        // Conditions.
        truth,
        negation,
        presence,
        absence,
        contains,
        prefix,
        suffix,

        // Values.
        string,
        number,
        absolute,
        round_half_up,
        concatenation,
        joining,
        substring,
        normalized_space,
        text_before,
        text_after,
        letter_case,  // names the function of pg_catalog that agrees on ASCII
        whole_days,
        local_name,
        lexical_name,
        count,
        sum,
        average,

        // Sequences.
        typed_values,
        distinct_values,
        single_item,

        // The rewrites make clauses of these.
        first_item,
        slice,
        mapping,
        filtering,
        sorting,
    };

    // It makes one value of any number of items.
    constexpr bool is_aggregate() const {
        return form == count || form == sum || form == average || form == extreme;
    }
    constexpr bool is_summary() const { return is_aggregate() || form == presence || form == absence; }
    constexpr bool is_search() const { return form == contains || form == prefix || form == suffix; }
    constexpr bool is_condition() const { return form >= truth && form <= suffix; }

    Form form = none;
    std::string_view sql_name = {};
};

}  // namespace xq
