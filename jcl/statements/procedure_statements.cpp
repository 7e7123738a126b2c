
#include "jcl/statements/statements.h"
#include "jcl/statements/unused_parameters.h"

namespace vse::jcl {
namespace {

constexpr std::size_t procedure_depth_max = 15;

Result<std::string> parameter_name(std::string_view name) {
  if (name.starts_with('$'))
    return invalid("a parameter's name cannot start with $, as {} does", name);
  return name_up_to(name, 7, "a parameter's name");
}

Result<Parameters> parameters_in(const JobContext& context, const Operands& operands) {
  Parameters parameters;
  for (const auto& [name, value] : operands.keywords) {
    if (name == "PROC") continue;
    std::string text = is_one_of(value, {"$RC", "$MRC"}) ? *context.parameter(value)
                                                         : TRY(text_up_to(value, 50, "the value"));
    parameters[TRY(parameter_name(name))] = std::move(text);
  }
  return parameters;
}

}  // namespace

Result<> call_procedure(JobContext& context, const Operands& operands) {
  return call_procedure(context, operands, [&](const std::string& name) -> Result<Level> {
    const auto chain = context.libraries.search_order(access::ChainType::procedure);
    auto level = TRY(find_card_member(context, chain, {name, "PROC"}));
    if (!level) return refuse(Message::procedure_not_found, name, access::chain_text(chain));
    for (const std::string& warning :
         unused_parameters(operands, level->procedure.cards, context.task.code_page))
      context.report(warning);
    return *std::move(level);
  });
}

Result<> call_procedure(JobContext& context, const Operands& operands,
                        const std::function<Result<Level>(const std::string& name)>& find) {
  const std::string name = TRY(name_up_to(*operands.find("PROC"), 8, "the procedure's name"));
  if (context.job.levels.size() > procedure_depth_max) {
    return refuse(Message::procedures_too_deep, procedure_depth_max);
  }
  Level level = TRY(find(name));
  TRY(context.stream.expansion().add(level.procedure));
  level.parameters = TRY(parameters_in(context, operands));
  for (const std::string& word : operands.positional) {
    if (word == "OV") return fail(Fault::unsupported, "procedure overwrites; use parameters");
    level.shared_with_caller.push_back(TRY(parameter_name(word)));
    level.parameters[word] = context.parameter(word).value_or("");
  }
  context.job.levels.push_back(std::move(level));
  return {};
}

Result<> proc_statement(JobContext& context, const Statement& statement) {
  if (context.job.levels.size() == 1) return invalid("PROC belongs in a catalogued procedure");
  const Operands operands = TRY(Operands::parse(statement.operands));
  // Values that the caller passed override the PROC statement's defaults.
  Parameters& parameters = context.job.levels.back().parameters;
  parameters.merge(TRY(parameters_in(context, operands)));
  for (const std::string& word : operands.positional) {
    parameters.try_emplace(TRY(parameter_name(word)));
  }
  return {};
}

Result<> setparm_statement(JobContext& context, const Statement& statement) {
  const Operands operands = TRY(Operands::parse(statement.operands));
  const std::string_view scope = operands.at(0);
  if (operands.keywords.empty() || operands.positional.size() > 1 ||
      !is_one_of(scope, {"", "JOB", "PWRJOB", "SYSTEM"})) {
    return invalid("SETPARM takes NAME=value, after JOB, PWRJOB or SYSTEM and a comma if you wish");
  }
  const Parameters values = TRY(parameters_in(context, operands));
  const auto store = [&](Parameters& into) {
    for (const auto& [name, value] : values) into[name] = value;
  };
  if (scope == "SYSTEM") {
    context.shared.system_parameters.change(store);
  } else {
    store(scope == "PWRJOB" ? context.entry_parameters : context.job.levels.back().parameters);
  }
  return {};
}

}  // namespace vse::jcl
