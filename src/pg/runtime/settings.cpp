#include "pg/runtime/settings.h"

#include <array>

#include "algebra/passes.h"

#include "pg/compat.h"

namespace xq::pg {
namespace {

constexpr auto strategies = std::to_array<config_enum_entry>({
    {"auto", static_cast<int>(Strategy::automatic), false},
    {"decorrelated", static_cast<int>(Strategy::decorrelated), false},
    {"host_variable", static_cast<int>(Strategy::host_variable), false},
    {"in_memory", static_cast<int>(Strategy::in_memory), false},
    {nullptr, 0, false},
});

constexpr auto treatments = std::to_array<config_enum_entry>({
    {"error", 0, false},
    {"replace", 1, false},
    {nullptr, 0, false},
});

constexpr int kilobytes_per_megabyte = 1024;
// Room for the largest result that SQL can hold, while its buffer grows.
constexpr int default_max_memory = 2048 * kilobytes_per_megabyte;

int strategy = static_cast<int>(Strategy::automatic);
int invalid_characters = 0;
int max_memory_in_kilobytes = default_max_memory;

}  // namespace

Strategy strategy_setting() {
    return static_cast<Strategy>(strategy);
}

bool replaces_invalid_characters() {
    return invalid_characters != 0;
}

std::size_t max_memory() {
    return static_cast<std::size_t>(max_memory_in_kilobytes) * 1024;
}

void define_settings() {
    DefineCustomEnumVariable("xquery_wrapper.strategy", "Sets how queries over tables are run.",
                             "All strategies give the same result.", &strategy, strategy, strategies.data(),
                             PGC_USERSET, 0, nullptr, nullptr, nullptr);
    DefineCustomEnumVariable("xquery_wrapper.invalid_characters",
                             "Sets what happens to characters that XML does not allow.", nullptr,
                             &invalid_characters, invalid_characters, treatments.data(), PGC_USERSET, 0,
                             nullptr, nullptr, nullptr);
    DefineCustomIntVariable("xquery_wrapper.max_memory", "Sets the most memory that one query may hold.",
                            "The largest of its SQL statements is held to work_mem instead.",
                            &max_memory_in_kilobytes, default_max_memory, 64, MAX_KILOBYTES, PGC_USERSET,
                            GUC_UNIT_KB, nullptr, nullptr, nullptr);
    DefineCustomBoolVariable("xquery_wrapper.verify_plans", "Checks each plan between the planner's passes.",
                             "This is for testing the extension.", &verifies_plans, false, PGC_USERSET,
                             GUC_NOT_IN_SAMPLE | GUC_NO_SHOW_ALL, nullptr, nullptr, nullptr);
    MarkGUCPrefixReserved("xquery_wrapper");
}

}  // namespace xq::pg
