// The SQL that the page may have run, by name. The page sends only parameters.
#pragma once

#include <string_view>

namespace xq::workbench {

enum class Effect {
    reads,
    writes,
    yields_commands,  // DDL takes no parameters, so the server quotes them into commands, which are then run
};

struct Statement {
    std::string_view name;
    Effect effect;
    std::string_view sql;
};

const Statement* find_statement(std::string_view name);

}  // namespace xq::workbench
