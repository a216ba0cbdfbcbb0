#include "exec/tagger/template.h"

#include "analysis/content.h"
#include "catalog/scans.h"
#include "syntax/walk.h"
#include "xdm/serialize/escape.h"

namespace xq {
namespace {

using Kind = Instruction::Kind;

std::string escaped(std::string_view text, Escape escape) {
    // The parser has refused what XML lacks.
    RefuseInvalidCharacters policy;
    std::string out;
    append_escaped(out, text, escape, policy);
    return out;
}

std::string declaration(const NamespaceBinding& binding) {
    return (binding.prefix.empty() ? " xmlns" : " xmlns:" + binding.prefix) + "=\"" +
           escaped(binding.uri, Escape::attribute) + '"';
}

bool is_string_literal(const Expr& expr) {
    return expr.kind == ExprKind::literal && is_string_like(expr.as<Atomic>().type());
}

bool has_fixed_name(const Expr& constructor) {
    return static_cast<bool>(constructor.as<Construction>().name);
}

// The start tag of an element with a fixed name, without its attributes' values.
class StartTag {
public:
    StartTag(const QName& name, const NamespaceBindings& declared, const Site& outer)
        : site{Site::Kind::element, false, outer.namespaces, {}, outer.depth + 1} {
        for (const auto& [prefix, uri] : declared) {
            if (find_namespace(declared, prefix) == uri)
                claims_.push_back({prefix, uri});
        }
        is_valid = claim(name);
    }

    // False for one that the evaluator must rename, normalize or refuse.
    bool add_attribute(const QName& name) {
        const bool is_plain =
            name.uri().empty() || (!name.prefix().empty() && name.local() != "id" && claim(name));
        if (!is_plain || name.local() == "xmlns" ||
            std::find(site.attributes.begin(), site.attributes.end(), name) != site.attributes.end())
            return false;
        site.attributes.push_back(name);
        return true;
    }

    NamespaceBindings declarations() {
        NamespaceBindings needed;
        // As the serializer has them: an undeclaration comes first.
        std::stable_partition(claims_.begin(), claims_.end(),
                              [](const NamespaceBinding& binding) { return binding.uri.empty(); });
        for (const NamespaceBinding& binding : claims_) {
            if (find_namespace(site.namespaces, binding.prefix) == binding.uri ||
                (binding.uri.empty() && !binding.prefix.empty()))
                continue;
            site.namespaces.push_back(binding);
            needed.push_back(binding);
        }
        return needed;
    }

    Site site;
    bool is_valid = true;

private:
    bool claim(const QName& name) {
        for (const NamespaceBinding& binding : claims_) {
            if (binding.prefix == name.prefix())
                return binding.uri == name.uri();
        }
        claims_.push_back({std::string(name.prefix()), std::string(name.uri())});
        return name.uri() != xmlns_namespace && (name.prefix() == "xml") == (name.uri() == xml_namespace);
    }

    NamespaceBindings claims_;
};

class Compiler {
public:
    Compiler(Template& result, const Expr& expr) : result_(result) { types_.learn(expr); }

    bool holds_no_text(const Expr& part) const {
        check_stack();
        if (part.kind == ExprKind::document)
            return holds_no_text(part[0]);
        return types_.of(part).is_only(Content::elements | Content::attributes | Content::remarks);
    }

    void content(const Expr& expr, const Site& site) {
        check_stack();
        if (expr.kind == ExprKind::sequence) {
            for (const Expr* item : expr.operands)
                content(*item, site);
        } else if (expr.kind == ExprKind::conditional) {
            conditional(expr, site);
        } else if (expr.kind == ExprKind::flwor) {
            loop(Kind::start_tuples, Kind::next_tuple, expr, nullptr, site);
        } else if (const auto* rows = operator_of<EachRow>(expr)) {
            loop(Kind::start_rows, Kind::next_row, expr, &rows->stream, site);
        } else if (operator_of<Island>(expr)) {
            add_hole(Kind::island, expr, site);
        } else if (!result_.has_direct_tags || !node(expr, site)) {
            add_hole(Kind::hole, expr, site);
        }
    }

    const Site& keep(Site site) { return result_.sites.emplace_back(std::move(site)); }

private:
    std::vector<Instruction>& code() { return result_.instructions; }

    Instruction& add(Kind kind) {
        code().push_back({});
        code().back().kind = kind;
        return code().back();
    }

    // Nothing may be joined to an instruction that a jump lands behind.
    std::size_t label() { return sealed_ = code().size(); }

    void write(std::string_view text, Kind kind = Kind::write) {
        const bool joins = code().size() > sealed_ &&
                           (code().back().kind == Kind::write || code().back().kind == Kind::start_content);
        if (!joins)
            add(kind);
        code().back().kind = kind;
        code().back().text += text;
    }

    void declare(const NamespaceBinding& binding, const Site& outer) {
        // A hole never declares a prefix that the template has bound, nor the default.
        if (binding.prefix.empty() || !find_namespace(outer.namespaces, binding.prefix).empty())
            return write(declaration(binding));
        Instruction& instruction = add(Kind::declare);
        instruction.text += declaration(binding);
        instruction.binding = binding;
    }

    void end_element(const std::string& name, const Site& outer) {
        Instruction& instruction = add(Kind::end_element);
        instruction.text += "</" + name + ">";
        instruction.site = &outer;
    }

    void add_hole(Kind kind, const Expr& expr, const Site& site) {
        Instruction& hole = add(kind);
        hole.expr = &expr;
        hole.site = &site;
        hole.slot = result_.slots++;
    }

    void end_item(const Site& site) {
        if (site.kind == Site::Kind::result)
            add(Kind::end_item);
    }

    void conditional(const Expr& expr, const Site& site) {
        const std::size_t test = code().size();
        add(Kind::jump_unless).expr = expr.operands[0];
        content(expr[1], site);
        const std::size_t skip = code().size();
        add(Kind::jump);
        code()[test].target = label();
        content(expr[2], site);
        code()[skip].target = label();
    }

    void loop(Kind start, Kind next, const Expr& expr, const Stream* stream, const Site& site) {
        const std::size_t slot = result_.slots++;
        for (const Kind kind : {start, next}) {
            Instruction& instruction = add(kind);
            instruction.expr = &expr;
            instruction.stream = stream;
            instruction.slot = slot;
        }
        const std::size_t top = code().size() - 1;
        content(*expr.operands.back(), site);
        if (site.holds_no_text)
            add(Kind::may_cut);
        add(Kind::jump).target = top;
        code()[top].target = label();
    }

    bool node(const Expr& expr, const Site& site) {
        if (expr.kind == ExprKind::element)
            return has_fixed_name(expr) && element(expr, site);
        if (expr.kind == ExprKind::document && site.kind != Site::Kind::element) {
            add(Kind::separate);
            content(expr[0],
                    keep({Site::Kind::document, site.holds_no_text, site.namespaces, {}, site.depth}));
            add(Kind::separate);
            end_item(site);
            return true;
        }
        const auto* text = expr.kind == ExprKind::text && expr.operands.size() == 1
                               ? operator_of<RowValue>(expr[0])
                               : nullptr;
        if (text && text->is_absent_when_empty) {
            add_value(Kind::column_text, text->cell, *text->sql_type, text->origin).is_item =
                site.kind == Site::Kind::result;
            return true;
        }
        const auto* row = operator_of<RowNode>(expr);
        return row && row_node(*row, site);
    }

    bool element(const Expr& expr, const Site& site) {
        const auto& construction = expr.as<Construction>();
        StartTag tag(construction.name, construction.declared, site);
        std::span<Expr* const> parts = expr.operands;
        std::size_t attributes = 0;
        while (attributes < parts.size() && parts[attributes]->kind == ExprKind::attribute &&
               has_fixed_name(*parts[attributes]))
            tag.is_valid &= tag.add_attribute(parts[attributes++]->as<Construction>().name);
        if (!tag.is_valid)
            return false;

        const std::string name = construction.name.lexical();
        write("<" + name);
        for (const NamespaceBinding& binding : tag.declarations())
            declare(binding, site);
        for (const Expr* attribute : parts.first(attributes)) {
            write(" " + attribute->as<Construction>().name.lexical() + "=\"");
            for (const Expr* part : attribute->operands)
                attribute_part(*part, site);
            write("\"");
        }
        parts = parts.subspan(attributes);
        write(parts.empty() ? "/>" : ">", parts.empty() ? Kind::write : Kind::start_content);
        const auto keeps_space = [](const QName& attribute) {
            return attribute.uri() == xml_namespace && attribute.local() == "space";
        };
        tag.site.holds_no_text =
            std::none_of(tag.site.attributes.begin(), tag.site.attributes.end(), keeps_space) &&
            std::all_of(parts.begin(), parts.end(), [&](const Expr* part) { return holds_no_text(*part); });
        const Site& inner = keep(std::move(tag.site));
        for (const Expr* part : parts)
            element_part(*part, inner, part == parts.back());
        if (!parts.empty())
            end_element(name, site);
        end_item(site);
        return true;
    }

    void element_part(const Expr& part, const Site& site, bool is_last) {
        if (is_string_literal(part)) {
            if (!part.as<Atomic>().text().empty())
                write(escaped(part.as<Atomic>().text(), Escape::text));
            return;
        }
        content(part, site);
        if (!is_last && !is_constructor(part) && !operator_of<RowNode>(part))
            add(Kind::separate);
    }

    void attribute_part(const Expr& part, const Site& site) {
        const auto* value = operator_of<RowValue>(part);
        if (is_string_literal(part))
            write(escaped(part.as<Atomic>().text(), Escape::attribute));
        else if (value && is_string_like(value->type))
            add_value(Kind::column_text, value->cell, *value->sql_type, value->origin).escape =
                Escape::attribute;
        else
            add_hole(Kind::attribute_hole, part, site);
    }

    Instruction& add_value(Kind kind, CellRef cell, const SqlType& type, const std::string& origin) {
        Instruction& instruction = add(kind);
        instruction.stream = cell.stream;
        instruction.cell = cell.cell;
        instruction.type = &type;
        instruction.origin = &origin;
        return instruction;
    }

    bool row_node(const RowNode& row, const Site& site) {
        const auto is_structured = [](const RowLayout::Entry& entry) {
            return entry.column->type->is_structured();
        };
        if (std::any_of(row.layout.columns.begin(), row.layout.columns.end(), is_structured))
            return false;
        StartTag tag(tuple_name(), {}, site);
        const std::string undeclaration = tag.declarations().empty() ? "" : declaration({});
        if (!row.column) {
            write("<" + tuple_name().lexical() + undeclaration + ">", Kind::start_content);
            for (const RowLayout::Entry& entry : row.layout.columns)
                column(row, entry, "");
            end_element(tuple_name().lexical(), site);
            end_item(site);
            return true;
        }
        for (const RowLayout::Entry& entry : row.layout.columns) {
            if (entry.column == row.column)
                column(row, entry, undeclaration).is_item = site.kind == Site::Kind::result;
        }
        return true;
    }

    Instruction& column(const RowNode& row, const RowLayout::Entry& entry, const std::string& undeclaration) {
        const Column& column = *entry.column;
        Instruction& instruction = add_value(row.is_text_node ? Kind::column_text : Kind::column_element,
                                             {row.stream, entry.cell}, *column.type, column.description);
        instruction.text += "<" + column.name.lexical() + undeclaration + ">";
        instruction.end_text += "</" + column.name.lexical() + ">";
        return instruction;
    }

    Template& result_;
    BudgetLog untold_;  // what the analysis cannot tell only keeps the checks of an item in place
    ContentAnalysis types_{untold_};
    std::size_t sealed_ = 0;
};

// A namespace constructor changes a start tag that has been written; the other modes change its children.
bool allows_direct_tags(Module& module) {
    const std::vector<Body*> bodies = reachable_bodies(module);
    const auto is_plain = [](const Unit& unit) {
        return unit.prolog.preserve_namespaces && unit.prolog.inherit_namespaces;
    };
    return std::all_of(module.units.begin(), module.units.end(), is_plain) &&
           std::none_of(bodies.begin(), bodies.end(), [](const Body* body) {
               return any_expr(*body->expr,
                               [](const Expr& expr) { return expr.kind == ExprKind::namespace_node; });
           });
}

}  // namespace

std::shared_ptr<const Template> compile_template(Module& module) {
    auto result = std::make_shared<Template>();
    result->has_direct_tags = allows_direct_tags(module);
    const Expr& main = *module.main.expr;
    Compiler compiler(*result, main);
    compiler.content(main, compiler.keep({Site::Kind::result, compiler.holds_no_text(main), {}, {}}));
    return result;
}

std::shared_ptr<const Template> compile_template(const Plan& plan, const Instruction& island,
                                                 const Template& outer) {
    auto result = std::make_shared<Template>();
    result->has_direct_tags = outer.has_direct_tags;
    Compiler compiler(*result, *plan.expr);
    compiler.content(*plan.expr, compiler.keep(*island.site));
    return result;
}

}  // namespace xq
