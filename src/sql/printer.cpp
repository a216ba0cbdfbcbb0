#include "sql/printer.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "sql/select.h"
#include "xdm/host.h"

namespace xq {
namespace {

using Strings = std::vector<std::string>;

std::string join(const Strings& parts, const std::string& separator) {
    std::string joined;
    for (const std::string& part : parts)
        joined.append(joined.empty() ? "" : separator).append(part);
    return joined;
}

// Hands out names that stay distinct under the server's limit on their length.
class Names {
public:
    std::string add(const std::string& wanted) {
        constexpr std::size_t longest = 50;
        const std::string stem = wanted.empty() || wanted.size() > longest ? "x" : wanted;
        std::string name = stem;
        for (int suffix = 2; !taken_.insert(name).second; ++suffix)
            name = fmt::format("{}_{}", stem, suffix);
        return name;
    }

private:
    std::set<std::string> taken_;
};

// What the query around a subquery has asked of it so far.
struct Demands {
    std::vector<SelectOutput> outputs;
    Names names;
};

bool ends_in_name(std::string_view sql, const std::string& name) {
    return sql.ends_with("." + name) && sql.find_first_of(" (:") == std::string_view::npos;
}

std::string suggested_name(const Scalar& scalar) {
    check_stack();
    if (scalar.kind == Scalar::Kind::column)
        return scalar.column->sql_name;
    if (scalar.kind == Scalar::Kind::row_number)
        return "place";
    constexpr std::string_view schema = "pg_catalog.";
    if (scalar.kind == Scalar::Kind::operation && scalar.text.starts_with(schema))
        return scalar.text.substr(schema.size(), scalar.text.find('(') - schema.size());
    return scalar.arguments.empty() ? "value" : suggested_name(*scalar.arguments[0]);
}

class Printer {
public:
    Printer(Algebra& algebra, const PrintOptions& options)
        : algebra_(algebra), options_(options), unnester_(algebra, options.hosts, options.unnest) {}

    PrintedSql print(const Relation& rows, const Scalars& outputs) {
        PrintedSql printed;
        Select select = plain_select(rows, unnester_);
        select.is_ordered = true;
        for (const Scalar* output : outputs) {
            select.outputs.push_back({output, is_numbered_on_the_fly(*output) ? column_name(*output) : ""});
            printed.text.results.push_back(output->type);
        }
        printed.text.gives_one_row = rows.sources.empty();
        if (rows.sources.empty() && outputs.size() == 1 && outputs[0]->kind == Scalar::Kind::aggregate)
            select = aggregate_select(*outputs[0], unnester_);
        printed.text.sql = print(select);
        for (const Scalar* input : inputs_)
            printed.text.parameters.push_back({input->type, input->is_array});
        printed.inputs = std::move(inputs_);
        return printed;
    }

private:
    // One SELECT, while it is printed.
    struct Block {
        const Select* select;
        std::map<const Source*, Demands> demands;
        std::map<const Scalar*, std::string> aggregates;
        Strings left_joins;
    };

    std::string new_line() const { return "\n" + std::string(4 * (blocks_.size() - 1), ' '); }
    std::string quoted(const std::string& name) { return algebra_.database.quote_identifier(name); }
    std::string column_name(const Scalar& scalar) { return quoted(scalar.column->sql_name); }

    std::string alias(const Source& source) {
        std::string& name = aliases_[&source];
        if (name.empty())
            name = quoted(
                alias_names_.add(algebra_.type(SqlKind::text)->reads_back(source.name) ? source.name : ""));
        return name;
    }

    // FROM comes last, since everything else tells its subqueries what to select.
    std::string print(const Select& select) {
        check_stack();
        Block block{&select, {}, {}, {}};
        blocks_.push_back(&block);
        for (const Source* source : select.rows->sources)
            alias(*source);

        std::string head = "SELECT";
        if (!select.distinct_on.empty())
            head += " DISTINCT ON (" + list(select.distinct_on) + ")";
        Strings outputs;
        for (const SelectOutput& output : select.outputs) {
            const std::string sql = print(*output.scalar);
            const bool needs_no_name = output.name.empty() || ends_in_name(sql, output.name);
            outputs.push_back(needs_no_name ? sql : sql + " AS " + output.name);
        }
        if (!outputs.empty())
            head += " " + join(outputs, ", ");

        std::string tail;
        if (!select.conditions.empty())
            tail += new_line() + "WHERE " + conjunction(select.conditions);
        if (!select.group_by.empty())
            tail += new_line() + "GROUP BY " + list(select.group_by);
        if (const std::string order = select.is_ordered ? order_by(*select.rows, select.distinct_on) : "";
            !order.empty())
            tail += new_line() + order;
        if (select.limit)
            tail += new_line() + "LIMIT " + print(*select.limit);

        std::string sql = head + from(block) + tail;
        blocks_.pop_back();
        return sql;
    }

    std::string nested(const Select& select) { return "(" + new_line() + "    " + print(select) + ")"; }

    std::string list(const Scalars& scalars) {
        Strings parts;
        for (const Scalar* scalar : scalars)
            parts.push_back(print(*scalar));
        return join(parts, ", ");
    }

    std::string conjunction(const Scalars& conditions) {
        Strings parts;
        for (const Scalar* condition : conditions)
            parts.push_back(operand(*condition, Precedence::conjunction));
        return join(parts, new_line() + "  AND ");
    }

    // Stops at the key that completes the identity: no tie is left for the others to break.
    std::string order_by(const Relation& rows, const Scalars& groups = {}) {
        std::set<const Scalar*> missing(rows.identity.begin(), rows.identity.end());
        Strings keys;
        // One index can serve both only if they run the same way.
        const bool descends = !rows.order.empty() && rows.order[0].descending;
        for (const Scalar* group : groups)
            keys.push_back(print(*group) + (descends ? " DESC" : ""));
        for (const SortKey& key : rows.order) {
            if (missing.empty())
                break;
            missing.erase(key.scalar);
            if (keys.empty() && is_numbered_on_the_fly(*key.scalar))
                continue;
            std::string sql = print(key.by_code_point ? *algebra_.by_code_point(key.scalar) : *key.scalar);
            if (key.descending)
                sql += " DESC";
            if (key.scalar->is_nullable && key.nulls_first != key.descending)
                sql += key.nulls_first ? " NULLS FIRST" : " NULLS LAST";
            keys.push_back(std::move(sql));
        }
        return keys.empty() ? "" : "ORDER BY " + join(keys, ", ");
    }

    // Backwards, since a LATERAL subquery may ask more of those before it.
    std::string from(Block& block) {
        const std::vector<Source*>& sources = block.select->rows->sources;
        if (sources.empty())
            return "";
        Strings items(sources.size());
        for (std::size_t index = sources.size(); index-- > 0;) {
            items[index] = from_item(*sources[index], block);
            if (const std::string name = alias(*sources[index]); !ends_in_name(items[index], name))
                items[index] += " AS " + name;
        }
        // A LEFT JOIN cannot look across a comma.
        const std::string separator = block.left_joins.empty() ? ", " : " CROSS JOIN ";
        return new_line() + "FROM " + join(items, separator) + join(block.left_joins, "");
    }

    std::string from_item(const Source& source, Block& block) {
        if (source.kind == Source::Kind::table) {
            const auto spool = options_.spools.find(source.view);
            return spool == options_.spools.end() ? source.view->table.sql_name : quoted(spool->second);
        }
        if (source.kind == Source::Kind::union_all)
            return union_all(source, block.demands[&source].outputs);
        return (unnester_.is_lateral(source) ? "LATERAL " : "") +
               nested(source_select(source, block.demands[&source].outputs, unnester_));
    }

    std::string union_all(const Source& source, const std::vector<SelectOutput>& outputs) {
        Strings selects;
        for (std::size_t index = 0; index < source.branches.size(); ++index) {
            Select select = plain_select(source.branches[index], unnester_);
            for (const SelectOutput& output : outputs)
                select.outputs.push_back({output.scalar->arguments[index], index == 0 ? output.name : ""});
            selects.push_back(print(select));
        }
        const std::string line = new_line() + "    ";
        return "(" + line + join(selects, line + "UNION ALL" + line) + ")";
    }

    bool is_numbered_on_the_fly(const Scalar& scalar) const {
        if (scalar.kind != Scalar::Kind::column)
            return false;
        const BaseView* view = scalar.source->view;
        return view->table.needs_numbering && scalar.column == view->table.key[0] &&
               !options_.spools.contains(view);
    }

    std::string operand(const Scalar& scalar, Precedence around) {
        const bool needs_parentheses = around != Precedence::atom && scalar.precedence >= around;
        return needs_parentheses ? "(" + print(scalar) + ")" : print(scalar);
    }

    std::string print(const Scalar& scalar) {
        check_stack();
        switch (scalar.kind) {
        case Scalar::Kind::constant:
            return scalar.text;
        case Scalar::Kind::parameter:
            return input(scalar);
        case Scalar::Kind::operation:
            return operation(scalar);
        case Scalar::Kind::exists:
            return "EXISTS " + nested(plain_select(*scalar.rows, unnester_));
        case Scalar::Kind::aggregate:
            return aggregate(scalar);
        default:
            return reference(scalar);
        }
    }

    std::string operation(const Scalar& scalar) {
        std::string sql;
        const char* const end = scalar.text.data() + scalar.text.size();
        for (const char* next = scalar.text.data(); next < end; ++next) {
            if (*next != '{') {
                sql += *next;
                continue;
            }
            std::size_t index = 0;
            next = std::from_chars(next + 1, end, index).ptr;
            const bool is_enclosed = sql.ends_with('(') && next[1] == ')';
            sql += operand(*scalar.arguments[index], is_enclosed ? Precedence::atom : scalar.precedence);
        }
        return sql;
    }

    std::string input(const Scalar& scalar) {
        auto known = std::find(inputs_.begin(), inputs_.end(), &scalar);
        if (known == inputs_.end())
            known = inputs_.insert(known, &scalar);
        return fmt::format("${}", known - inputs_.begin() + 1);
    }

    // The innermost block that has the scalar's source, or is its source, supplies it.
    std::string reference(const Scalar& scalar) {
        for (auto level = blocks_.rbegin(); level != blocks_.rend(); ++level) {
            const Select& select = *(*level)->select;
            if (select.rows == &scalar.source->input)
                return scalar.kind == Scalar::Kind::output ? print(*scalar.arguments[0]) : row_number(select);
            for (const Source* source : select.rows->sources) {
                if (source == scalar.source && source->kind == Source::Kind::table)
                    return is_numbered_on_the_fly(scalar) ? "pg_catalog.row_number() OVER ()"
                                                          : alias(*source) + "." + column_name(scalar);
                if (source == scalar.source || source->input.contains(scalar.source))
                    return alias(*source) + "." + demand((*level)->demands[source], scalar);
            }
        }
        return input(scalar);
    }

    std::string demand(Demands& demands, const Scalar& scalar) {
        for (const SelectOutput& output : demands.outputs) {
            if (output.scalar == &scalar)
                return output.name;
        }
        demands.outputs.push_back({&scalar, quoted(demands.names.add(suggested_name(scalar)))});
        return demands.outputs.back().name;
    }

    std::string row_number(const Select& select) {
        if (select.rows->sources.size() == 1 && is_first_row(*select.rows->sources[0]))
            return "1::pg_catalog.int8";
        Strings parts;
        if (!select.partition.empty())
            parts.push_back("PARTITION BY " + list(select.partition));
        if (std::string order = order_by(*select.rows); !order.empty())
            parts.push_back(std::move(order));
        return "pg_catalog.row_number() OVER (" + join(parts, " ") + ")";
    }

    std::string aggregate(const Scalar& scalar) {
        Block& block = *blocks_.back();
        if (const auto known = block.aggregates.find(&scalar); known != block.aggregates.end())
            return known->second;
        const std::optional<Correlation> correlation =
            unnester_.separate(*scalar.rows, {scalar.arguments[0]});
        if (!correlation || correlation->links.empty() || !reads_from(scalar, *block.select->rows))
            return nested(aggregate_select(scalar, unnester_));
        return block.aggregates[&scalar] = join_aggregate(scalar, *correlation, block);
    }

    // An outer join, or the rows for which there is nothing to count would be lost.
    std::string join_aggregate(const Scalar& scalar, const Correlation& correlation, Block& block) {
        const std::string name = quoted(alias_names_.add(suggested_name(scalar) + "s"));
        Demands demands;
        Scalars conditions = correlation.outer;
        for (const Correlation::Link& link : correlation.links) {
            const std::string key = demand(demands, *link.equality->arguments[link.inner_side]);
            conditions.push_back(unnester_.relink(link, algebra_.name(name + "." + key)));
        }
        const std::string value = name + "." + demand(demands, *scalar.arguments[0]);

        Select select = plain_select(*scalar.rows, unnester_);
        select.conditions = correlation.inner;
        select.group_by = correlation.partition();
        select.outputs = demands.outputs;
        const std::string on = conjunction(conditions);
        const std::string subquery = nested(select);
        block.left_joins.push_back(new_line() + "LEFT JOIN " + subquery + " AS " + name + " ON " + on);
        return scalar.arguments.size() > 1 ? "COALESCE(" + value + ", " + print(*scalar.arguments[1]) + ")"
                                           : value;
    }

    Algebra& algebra_;
    const PrintOptions& options_;
    Unnester unnester_;
    std::vector<Block*> blocks_;
    std::map<const Source*, std::string> aliases_;
    Names alias_names_;
    Scalars inputs_;
};

}  // namespace

PrintedSql print_sql(Algebra& algebra, const Relation& rows, const Scalars& outputs,
                     const PrintOptions& options) {
    return Printer(algebra, options).print(rows, outputs);
}

}  // namespace xq
