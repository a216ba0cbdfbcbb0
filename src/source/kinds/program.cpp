// The kind "program": any program that writes XML.
#include "source/kinds/program.h"

#include <fmt/format.h>

namespace xq::source {

class CommandReader::Running final : public Call {
public:
    Running(CommandReader& reader, const CallInputs& inputs)
        : reader_(reader), command_(reader.command_for(inputs.sent)), shown_(inputs.shown) {}

    std::optional<Record> next(const LookAhead& /*look_ahead*/) override {
        if (!records_) {
            const std::string call =
                fmt::format("{}{}{}", fmt::join(command_.words, std::string(1, '\0')), '\0', command_.input);
            records_ = reader_.once(reader_.outputs_, call, [&] { return reader_.run(command_); });
        }
        if (index_ == records_->size())
            return std::nullopt;
        return Record{"", (*records_)[index_++].markup, shown_};
    }
    std::string describe() const override { return command_.describe(); }

private:
    CommandReader& reader_;
    Command command_;
    Inputs shown_;
    std::shared_ptr<const Records> records_;
    std::size_t index_ = 0;
};

std::unique_ptr<Call> CommandReader::call_with(const CallInputs& inputs, const Choice& /*list*/) {
    return std::make_unique<Running>(*this, inputs);
}

Records CommandReader::run(const Command& command) {
    ++calls_made;
    Records records;
    const std::string output = run_command(command, Limits(definition, default_program_timeout));
    for (const Node& element : record_nodes(checked_reply(output)))
        records.push_back({"", markup_of(element)});
    return records;
}

namespace {

class ProgramReader final : public CommandReader {
public:
    explicit ProgramReader(Definition source) : CommandReader(std::move(source)) {
        // Both options take the privilege, so without them anyone's table could run the program bare.
        if (!stdin_ && !definition.find("arguments"))
            throw SourceError(SourceError::Cause::definition,
                              R"(the table lacks option "arguments" or "stdin")", "",
                              "For a program that takes neither, set arguments ''.");
        for (const TextTemplate& argument : arguments_) {
            for (const std::string& name : argument.names)
                input_named(name, "arguments").is_required = true;
        }
        if (stdin_)
            input_named(*stdin_, "stdin").is_required = true;
    }

private:
    Command command_for(const Inputs& values) const override {
        Command command = {fill_arguments(arguments_, values), stdin_ ? values.at(*stdin_) : ""};
        command.words.insert(command.words.begin(), definition.required("program"));
        return command;
    }

    std::vector<TextTemplate> arguments_ = parse_arguments(definition.find("arguments").value_or(""));
    std::optional<std::string> stdin_ = definition.find("stdin");
};

}  // namespace

Kind program_kind() {
    return {{}, describe_configured, make_reader<ProgramReader>};
}

}  // namespace xq::source
