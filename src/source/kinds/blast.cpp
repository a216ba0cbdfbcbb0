// The kind "blast": one of the BLAST+ programs, on a local database.
#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "source/kinds/grammars.h"
#include "source/kinds/program.h"
#include "xdm/atomic/atomic.h"
#include "xdm/characters.h"

namespace xq::source {
namespace {

// It stands after an option, so it must be a number and nothing else.
std::string positive_number(const std::string& column, const std::string& text) {
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value) || value <= 0)
        throw SourceError(
            SourceError::Cause::bad_input,
            fmt::format(R"("{}" must be a positive number, not {})", column, quote_value(text)));
    return text;
}

class BlastReader final : public CommandReader {
public:
    explicit BlastReader(Definition source) : CommandReader(std::move(source)) {
        if (std::ranges::none_of(inputs_, [](const InputColumn& input) { return input.name == "sequence"; }))
            throw SourceError(SourceError::Cause::definition, R"(the table lacks column "sequence")");
        input_named("sequence", "kind").is_required = true;
    }

private:
    Command command_for(const Inputs& values) const override {
        const std::string_view sequence = trim_space(values.at("sequence"));
        if (sequence.empty())
            throw SourceError(SourceError::Cause::bad_input, "the sequence is empty");
        // Left alone, BLAST+ reports its use to NCBI, and looks up there a query that reads like an
        // accession.
        Command command = {{definition.required("program"), "-db", definition.required("db"), "-outfmt", "5"},
                           fmt::format("{}{}\n", sequence.starts_with('>') ? "" : ">query\n", sequence),
                           {"BLAST_USAGE_REPORT=false", "NCBI_CONFIG__BLAST__DATA_LOADERS=blastdb"}};
        for (const std::string column : {"evalue", "max_target_seqs"}) {
            if (const auto value = values.find(column); value != values.end())
                command.words.insert(command.words.end(),
                                     {"-" + column, positive_number(column, value->second)});
        }
        return command;
    }
};

void describe_blast(const Definition& /*definition*/, SourceView& view) {
    view.grammar = blast_grammar();
}

}  // namespace

Kind blast_kind() {
    return {{{"blast", {{"sequence"}, {"evalue", "double precision"}, {"max_target_seqs", "integer"}}}},
            describe_blast,
            make_reader<BlastReader>};
}

}  // namespace xq::source
