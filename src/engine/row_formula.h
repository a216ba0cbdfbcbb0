// Runs a formula of translate/formula.h, for one row after another.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "catalog/invalid_characters.h"
#include "catalog/sql_type.h"
#include "eval/context.h"

namespace xq {

class RowFormula final : Documents {
public:
    // Raises an error unless the text is a pure function of such arguments.
    RowFormula(std::string text, std::span<const SqlType* const> types);

    std::optional<Atomic> call(std::span<const Cell> arguments);

private:
    struct Input {
        const SqlType* sql_type;
        std::optional<AtomicType> type;  // none for an element
        bool from_column = false;
    };

    static Input describe(const Variable& parameter, const SqlType& type);
    Sequence read(const Input& input, Cell value);

    Node document(std::string_view name, Location place) override;
    bool is_available(std::string_view /*name*/, Location /*place*/) override { return false; }

    std::unique_ptr<Module> module_;
    const FunctionDeclaration* function_ = nullptr;
    std::vector<Input> inputs_;
    std::optional<DynamicContext> context_;
    std::optional<Frame> frame_;
    InvalidCharacters characters_ = InvalidCharacters(false);
};

}  // namespace xq
