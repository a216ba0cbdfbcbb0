// Integers in letters, Roman numerals and English words.
#include <utility>

#include "functions/numeric/numeric_format.h"
#include "xdm/ascii.h"

namespace xq {
namespace {

std::string in_letters(std::int64_t number) {
    std::string letters;
    for (; number > 0; number = (number - 1) / 26)
        letters.insert(letters.begin(), static_cast<char>('a' + (number - 1) % 26));
    return letters;
}

std::string in_roman_numerals(std::int64_t number) {
    constexpr std::pair<int, std::string_view> numerals[] = {
        {1000, "m"}, {900, "cm"}, {500, "d"}, {400, "cd"}, {100, "c"}, {90, "xc"}, {50, "l"},
        {40, "xl"},  {10, "x"},   {9, "ix"},  {5, "v"},    {4, "iv"},  {1, "i"}};
    std::string out;
    for (const auto& [value, numeral] : numerals) {
        for (; number >= value; number -= value)
            out += numeral;
    }
    return out;
}

std::string in_words(std::int64_t number) {
    constexpr const char* units[] = {"zero",    "one",     "two",       "three",    "four",
                                     "five",    "six",     "seven",     "eight",    "nine",
                                     "ten",     "eleven",  "twelve",    "thirteen", "fourteen",
                                     "fifteen", "sixteen", "seventeen", "eighteen", "nineteen"};
    constexpr const char* tens[] = {"twenty", "thirty",  "forty",  "fifty",
                                    "sixty",  "seventy", "eighty", "ninety"};
    constexpr std::pair<std::int64_t, const char*> scales[] = {{1'000'000'000'000'000'000, " quintillion"},
                                                               {1'000'000'000'000'000, " quadrillion"},
                                                               {1'000'000'000'000, " trillion"},
                                                               {1'000'000'000, " billion"},
                                                               {1'000'000, " million"},
                                                               {1'000, " thousand"},
                                                               {100, " hundred"}};

    for (const auto& [size, word] : scales) {
        if (number >= size) {
            const std::int64_t rest = number % size;
            return in_words(number / size) + word +
                   (rest == 0 ? "" : (rest < 100 ? " and " : " ") + in_words(rest));
        }
    }
    if (number < 20)
        return units[number];
    return tens[number / 10 - 2] + (number % 10 == 0 ? "" : "-" + in_words(number % 10));
}

std::string as_ordinal(std::string words) {
    constexpr std::pair<std::string_view, std::string_view> endings[] = {
        {"one", "first"},    {"two", "second"}, {"three", "third"}, {"ve", "fth"},
        {"eight", "eighth"}, {"nine", "ninth"}, {"y", "ieth"}};
    for (const auto& [cardinal, ordinal] : endings) {
        if (words.ends_with(cardinal))
            return words.erase(words.size() - cardinal.size()).append(ordinal);
    }
    return words + "th";
}

}  // namespace

std::string with_case(std::string text, LetterCase letter_case) {
    for (std::size_t i = 0; i < text.size() && letter_case != LetterCase::lower; ++i) {
        const bool starts_word =
            (i == 0 || text[i - 1] == ' ' || text[i - 1] == '-') && text.compare(i, 4, "and ") != 0;
        if (letter_case == LetterCase::upper || starts_word)
            text[i] = upper_letter(text[i]);
    }
    return text;
}

std::optional<std::string> spell_integer(std::int64_t number, std::string_view token, bool ordinal) {
    constexpr std::int64_t max_roman = 9999;
    const bool lower = token == "a" || token == "i" || token == "w";
    const LetterCase letter_case = lower           ? LetterCase::lower
                                   : token == "Ww" ? LetterCase::title
                                                   : LetterCase::upper;
    if (token == "w" || token == "W" || token == "Ww")
        return with_case(ordinal ? as_ordinal(in_words(number)) : in_words(number), letter_case);
    if ((token == "a" || token == "A") && number > 0)
        return with_case(in_letters(number), letter_case);
    if ((token == "i" || token == "I") && number > 0 && number <= max_roman)
        return with_case(in_roman_numerals(number), letter_case);
    return std::nullopt;
}

std::string_view ordinal_suffix(std::string_view digits) {
    if (digits.size() > 1 && digits[digits.size() - 2] == '1')
        return "th";
    return digits.ends_with('1') ? "st" : digits.ends_with('2') ? "nd" : digits.ends_with('3') ? "rd" : "th";
}

}  // namespace xq
