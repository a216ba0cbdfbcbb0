// A source that runs a program once for each combination of its inputs.
#pragma once

#include "source/configured.h"
#include "source/transport/command.h"

namespace xq::source {

class CommandReader : public ConfiguredReader {
public:
    using ConfiguredReader::ConfiguredReader;

protected:
    virtual Command command_for(const Inputs& values) const = 0;

private:
    class Running;

    std::unique_ptr<Call> call_with(const CallInputs& inputs, const Choice& list) final;
    Records run(const Command& command);

    std::map<std::string, std::shared_ptr<const Records>> outputs_;
};

}  // namespace xq::source
