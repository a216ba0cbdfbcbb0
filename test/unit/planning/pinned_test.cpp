// The queries in pinned/ must give the SQL that stands beside them. With PIN=1 they are written anew.
#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "unit/planning/planned.h"

namespace xq {
namespace {

struct Entry {
    std::string heading;
    std::string query;
    std::string pinned;
};

std::vector<Entry> read_entries(const std::filesystem::path& file) {
    std::vector<Entry> entries;
    std::ifstream lines(file);
    for (std::string line; std::getline(lines, line);) {
        if (line.starts_with("=== "))
            entries.push_back({line, "", ""});
        else if (!line.empty())
            (line.starts_with("--- ") || !entries.back().pinned.empty() ? entries.back().pinned
                                                                        : entries.back().query) +=
                line + "\n";
    }
    return entries;
}

std::string plan_under(Strategy strategy, const std::string& query) {
    FakeDatabase database;
    return without_schemas(planned(database, query, strategy));
}

std::string plans_of(const std::string& query) {
    const std::string decorrelated = plan_under(Strategy::decorrelated, query);
    const std::string looped = plan_under(Strategy::host_variable, query);
    return looped == decorrelated ? "--- either strategy\n" + looped
                                  : "--- decorrelated\n" + decorrelated + "--- host_variable\n" + looped;
}

class Pinned : public testing::TestWithParam<const char*> {};

TEST_P(Pinned, QueriesGiveTheirSql) {
    const std::filesystem::path file = std::filesystem::path("test/unit/planning/pinned") / GetParam();
    const std::vector<Entry> entries = read_entries(file);
    ASSERT_FALSE(entries.empty()) << file;
    std::string renewed;
    for (const Entry& entry : entries) {
        const std::string plans = plans_of(entry.query);
        EXPECT_EQ(plans, entry.pinned) << entry.heading;
        renewed += (renewed.empty() ? "" : "\n") + entry.heading + "\n" + entry.query + plans;
    }
    if (std::getenv("PIN"))
        std::ofstream(file) << renewed;
}

INSTANTIATE_TEST_SUITE_P(Planning, Pinned,
                         testing::Values("conditions.txt", "values.txt", "nesting.txt", "positions.txt",
                                         "grouping.txt", "keyless.txt", "views.txt", "collections.txt"));

}  // namespace
}  // namespace xq
