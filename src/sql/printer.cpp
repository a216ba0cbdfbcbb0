#include "sql/printer.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "sql/scalar_printer.h"
#include "xdm/host.h"

namespace xq {
namespace {

using Strings = std::vector<std::string>;

// Hands out names that stay distinct under the server's limit on their length.
class Names {
public:
    std::string add(const std::string& wanted) {
        constexpr std::size_t longest = 50;  // of 63 bytes, which leaves room for any suffix
        const std::string stem = wanted.empty() || wanted.size() > longest ? "x" : wanted;
        std::string name = stem;
        for (int& suffix = suffixes_.try_emplace(stem, 1).first->second; !taken_.insert(name).second;)
            name = fmt::format("{}_{}", stem, ++suffix);
        return name;
    }

private:
    std::set<std::string> taken_;
    std::map<std::string, int> suffixes_;
};

// One entry of a select list.
struct Target {
    const Scalar* scalar;
    std::string name;  // quoted; empty for none
};

using Targets = std::vector<Target>;

// The relations whose columns are all there, whether they are read or not, name them by their places.
std::string fixed_column(std::size_t index) {
    return fmt::format("column{}", index + 1);
}

std::string fixed_columns(std::size_t count) {
    Strings names;
    for (std::size_t index = 0; index < count; ++index)
        names.push_back(fixed_column(index));
    return fmt::format("({})", fmt::join(names, ", "));
}

class Printer final : ScalarPrinter {
public:
    Printer(const SpoolNames& spools, Database& database) : ScalarPrinter(database), spools_(spools) {}

    PrintedSql print_statement(const Relation& statement) {
        PrintedSql printed;
        const Relation* result = &statement;
        if (const auto* with = statement.as<relation::With>()) {
            printed.text.sql = definition(*statement.inputs[0], with->is_recursive);
            result = statement.inputs[1];
        }
        Targets targets;
        for (const Scalar* output : result->outputs) {
            // Later statements read a spool's columns by name.
            targets.push_back(
                {output, is_arrival_number(*output, spools_) ? quoted(output->column()->sql_name) : ""});
            printed.text.results.push_back(output->type);
        }
        printed.text.sql += select(*result, targets);
        printed.text.gives_one_row =
            result->join().inputs.empty() || (result->as<relation::Aggregate>() && result->keys()->empty());
        for (const Scalar* input : inputs_) {
            const auto* parameter = input->as<scalar::Parameter>();
            printed.text.parameters.push_back({input->type, parameter && parameter->is_array});
        }
        printed.inputs = std::move(inputs_);
        return printed;
    }

private:
    // What the query around a subquery has asked of it so far.
    struct Demands {
        Targets targets;
        Names names;
    };

    // One SELECT, while it is printed.
    struct Block {
        const Relation& selection;
        std::map<const Relation*, Demands> demands = {};
    };

    struct Reference {
        std::string alias;
        std::string name;
    };

    std::string new_line() const {
        return "\n" + std::string(4 * (std::max<std::size_t>(blocks_.size(), 1) - 1), ' ');
    }
    std::string quoted(const std::string& name) { return database_.quote_identifier(name); }

    std::string alias(const Range& range) {
        std::string& name = aliases_[&range];
        if (name.empty())
            name = quoted(alias_names_.add(
                database_.builtin_type(SqlKind::text).reads_back(range.name) ? range.name : ""));
        return name;
    }

    // FROM comes last, since everything else tells its subqueries what to select.
    std::string select(const Relation& selection, Targets targets) {
        check_stack();
        Block block = {selection};
        blocks_.push_back(&block);
        const Relation& join = selection.join();
        for (const Relation* input : join.inputs)
            alias(*input->range);
        Strings joining;
        for (const relation::Join::Side& side : join.as<relation::Join>()->sides)
            joining.push_back(side.is_left ? " ON " + conjunction(side.on, new_line() + "  ") : "");

        std::string head = "SELECT";
        if (const auto* distinct = selection.as<relation::Distinct>()) {
            head += " DISTINCT ON (" + list(distinct->keys) + ")";
            if (targets.empty())  // which DISTINCT does not allow
                targets.push_back({distinct->keys[0], ""});
        }
        for (const Target& target : targets)
            head.append(&target == targets.data() ? " " : ", ").append(print_target(target));
        const std::string tail = clauses(selection);
        head += from(block, joining) + tail;
        blocks_.pop_back();
        return head;
    }

    std::string print_target(const Target& target) {
        const Scalar& scalar = *target.scalar;
        const std::string sql = print(scalar);
        const bool has_its_name =
            scalar.range() && reference(scalar).name == target.name && !is_numbered_here(scalar);
        return target.name.empty() || has_its_name ? sql : sql + " AS " + target.name;
    }

    std::string clauses(const Relation& selection) {
        std::string sql;
        if (const Scalars& conditions = selection.join().conditions(); !conditions.empty())
            sql += new_line() + "WHERE " + conjunction(conditions, new_line() + "  ");
        if (selection.as<relation::Aggregate>() && !selection.keys()->empty())
            sql += new_line() + "GROUP BY " + list(*selection.keys());
        if (!selection.order.empty() && !selection.as<relation::Window>())
            sql += new_line() + "ORDER BY " + sort_keys(selection.order);
        if (const auto* limit = selection.as<relation::Limit>())
            sql += new_line() + "LIMIT " + print(*limit->count);
        return sql;
    }

    // A selection or a union, with those of its outputs and of the columns below that the targets name.
    std::string subquery(const Relation& rows, const Targets& targets) {
        const bool is_union = rows.as<relation::Union>();
        const std::string line = new_line() + (blocks_.empty() ? "" : "    ");
        std::string sql;
        for (std::size_t index = 0; index < (is_union ? rows.inputs.size() : 1); ++index) {
            const Relation& branch = is_union ? *rows.inputs[index] : rows;
            Targets own = targets;
            for (Target& target : own) {
                if (target.scalar->range() == rows.range)
                    target = {branch.outputs[target.scalar->as<scalar::Output>()->index],
                              index == 0 ? target.name : ""};
            }
            sql += (index == 0 ? "" : line + "UNION ALL") + line + select(branch, std::move(own));
        }
        return "(" + sql + ")";
    }

    static Targets all_outputs(const Relation& selection) {
        Targets targets;
        for (const Scalar* output : selection.outputs)
            targets.push_back({output, ""});
        return targets;
    }

    std::string definition(const Relation& rows, bool is_recursive) {
        const std::span<const Relation* const> branches = rows.as<relation::Union>()
                                                              ? std::span<const Relation* const>(rows.inputs)
                                                              : std::span<const Relation* const>();
        const Relation& first = branches.empty() ? rows : *branches[0];
        std::string sql = fmt::format("WITH {}{} {} AS (\n", is_recursive ? "RECURSIVE " : "",
                                      alias(*rows.range), fixed_columns(first.outputs.size()));
        sql += select(first, all_outputs(first));
        for (std::size_t index = 1; index < branches.size(); ++index)
            sql += "\nUNION ALL\n" + select(*branches[index], all_outputs(*branches[index]));
        return sql + ")\n";
    }

    // Backwards, since a dependent input may ask more of those before it.
    std::string from(Block& block, const Strings& joining) {
        const Relation& join = block.selection.join();
        const auto& sides = join.as<relation::Join>()->sides;
        // A LEFT JOIN cannot look across a comma.
        const std::string inner =
            std::ranges::any_of(sides, &relation::Join::Side::is_left) ? " CROSS JOIN " : ", ";
        Strings items(sides.size());
        for (std::size_t index = sides.size(); index-- > 0;) {
            items[index] = index == 0             ? new_line() + "FROM "
                           : sides[index].is_left ? new_line() + "LEFT JOIN "
                                                  : inner;
            items[index] += from_item(*join.inputs[index], block) + joining[index];
        }
        return fmt::format("{}", fmt::join(items, ""));
    }

    std::string from_item(const Relation& input, Block& block) {
        const std::string as = " AS " + alias(*input.range);
        if (input.as<relation::Scan>()) {
            const Table& table = input.range->view->table;
            if (const auto spool = spools_.find(input.range->view); spool != spools_.end())
                return quoted(spool->second) + as;
            return alias(*input.range) == table.unqualified_name ? table.sql_name : table.sql_name + as;
        }
        if (const auto* shared = input.as<relation::SharedScan>())
            return alias(*shared->definition) + as;
        const std::string lateral = input.reads.empty() ? "" : "LATERAL ";
        if (input.as<relation::FunctionScan>())
            return lateral + print(*input.outputs[0]) + " WITH ORDINALITY" + as + " " + fixed_columns(2);
        if (const auto* values = input.as<relation::Values>()) {
            std::string rows = "(" + list(input.outputs) + ")";
            for (const Scalars& row : values->further_rows)
                rows += ", (" + list(row) + ")";
            return lateral + "(VALUES " + rows + ")" + as;
        }
        return lateral + subquery(input, Targets(block.demands[&input].targets)) + as;
    }

    std::string print_in_scope(const Scalar& scalar) override {
        if (const Relation* rows = scalar.subquery()) {
            const std::string line = new_line() + "    ";
            return (scalar.as<scalar::Exists>() ? "EXISTS (" : "(") + line +
                   select(*rows, all_outputs(*rows)) + ")";
        }
        if (scalar.as<scalar::RowNumber>())
            return row_number(blocks_.back()->selection);
        if (!scalar.range())
            return parameter(scalar);
        if (is_numbered_here(scalar))
            return "pg_catalog.row_number() OVER ()";
        const auto [qualifier, name] = reference(scalar);
        return qualifier + "." + name;
    }

    std::string row_number(const Relation& window) {
        Strings parts;
        if (!window.keys()->empty())
            parts.push_back("PARTITION BY " + list(*window.keys()));
        if (!window.order.empty())
            parts.push_back("ORDER BY " + sort_keys(window.order));
        return fmt::format("pg_catalog.row_number() OVER ({})", fmt::join(parts, " "));
    }

    std::string parameter(const Scalar& scalar) {
        auto known = std::ranges::find(inputs_, &scalar);
        if (known == inputs_.end())
            known = inputs_.insert(known, &scalar);
        return fmt::format("${}", known - inputs_.begin() + 1);
    }

    bool is_numbered_here(const Scalar& scalar) const {
        return is_arrival_number(scalar, spools_) && supplier(scalar).second->range == scalar.range();
    }

    // The innermost block that has the scalar's range, and its input that provides it.
    std::pair<Block*, const Relation*> supplier(const Scalar& scalar) const {
        for (auto block = blocks_.rbegin(); block != blocks_.rend(); ++block) {
            for (const Relation* input : (*block)->selection.join().inputs) {
                if (input->provides(scalar.range()))
                    return {*block, input};
            }
        }
        throw std::logic_error("a statement reads a range outside its scope");
    }

    Reference reference(const Scalar& scalar) {
        const auto [block, input] = supplier(scalar);
        if (input->inputs.empty()) {
            const Column* column = scalar.column();
            return {alias(*input->range),
                    column ? quoted(column->sql_name) : fixed_column(scalar.as<scalar::Output>()->index)};
        }
        auto& [targets, names] = block->demands[input];
        auto known = std::ranges::find(targets, &scalar, &Target::scalar);
        if (known == targets.end())
            known = targets.insert(known, {&scalar, quoted(names.add(suggested_name(scalar)))});
        return {alias(*input->range), known->name};
    }

    const SpoolNames& spools_;
    std::vector<Block*> blocks_;
    std::map<const Range*, std::string> aliases_;
    Names alias_names_;
    Scalars inputs_;
};

}  // namespace

PrintedSql print_sql(const Relation& statement, const SpoolNames& spools, Database& database) {
    return Printer(spools, database).print_statement(statement);
}

}  // namespace xq
