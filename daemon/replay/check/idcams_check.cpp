#include "base/text.h"
#include "daemon/replay/check/step_check.h"
#include "programs/idcams/condition.h"
#include "programs/idcams/language/parser.h"

namespace vse::daemon {
namespace {

class IdcamsCheck final : private jcl::CardInput {
 public:
  explicit IdcamsCheck(const StepToCheck& step) : step_(step), inventory_(step.inventory) {}

  void run() {
    if (!trim(step_.parm).empty()) {
      statement_ = idcams::statement_of("PARM " + step_.parm);
      statement_.first_card = step_.cards.size() + 1;
      check_command(statement_.tokens);
    }
    for (auto next = reader_.read(); next && *next; next = reader_.read()) {
      statement_ = **std::move(next);
      for (Tokens rest = statement_.tokens; !rest.empty();) check_clause(rest);
    }
  }

 private:
  using Tokens = std::span<const idcams::Token>;
  using Use = Inventory::Use;

  Result<std::optional<std::string>> read() override {
    end_card_.reset();
    if (next_ == step_.cards.size()) return std::nullopt;
    std::string text = step_.code_page.decode(step_.cards[next_++].card.columns);
    if (!text.starts_with("/*")) return text;
    end_card_ = std::move(text);
    return std::nullopt;
  }
  std::optional<std::string> end_of_data_card() const override { return end_card_; }

  void fault_at(const idcams::Token& token, const std::string& message) const {
    step_.fault(statement_.first_card - 1 + token.card, token.column + 1, message);
  }

  void check_clause(Tokens& rest) {
    const idcams::Token& first = rest.front();
    const std::string word = upper(first.text);
    idcams::ConditionCodes codes;
    if (jcl::is_one_of(word, {"DO", "END", "THEN", "ELSE"})) {
      rest = rest.subspan(1);
    } else if (word == "IF") {
      if (!evaluate(take_until(rest, "THEN").subspan(1), codes) || rest.empty())
        fault_at(first, "write IF LASTCC or MAXCC, a comparison, a number, and THEN");
    } else if (word == "SET") {
      if (!assign(take_until(rest, "ELSE").subspan(1), codes))
        fault_at(first, "write SET MAXCC = n or SET LASTCC = n");
    } else {
      check_command(take_until(rest, "ELSE"));
    }
  }

  void check_command(Tokens tokens) {
    const auto parsed = idcams::parse_command(tokens);
    if (const auto* error = std::get_if<idcams::SyntaxError>(&parsed)) {
      fault_at(error->at,
               fmt::format("{} {}{}{}", error->message->id,
                           fmt::format(fmt::runtime(error->message->text), error->word()),
                           error->hint.empty() ? "" : ": ", error->hint));
    } else if (statement_.ends_inside_quotes) {
      fault_at(tokens.back(), "a quote is not closed");
    } else {
      note_needs(std::get<idcams::Parameter>(parsed));
    }
    if (has_data_cards(tokens)) (void)reader_.skip_data();
  }

  std::string catalog_of(const idcams::Parameter& command) const {
    if (!command.has("CATALOG")) return inventory_.catalog_by_label("");
    inventory_.catalog(command["CATALOG"].value().text);
    return command["CATALOG"].value().text;
  }

  void note_definition(const idcams::Parameter& command) const {
    std::vector<std::string> volumes;
    for (const idcams::Parameter& part : command.inner) {
      for (const std::string& volser : part["VOLUMES"].texts()) volumes.push_back(volser);
      if (part.has("VOLUME")) volumes.push_back(part["VOLUME"].value().text);
      if (part.keyword == "NONVSAM") return;
    }
    const bool makes_space =
        command.has("SPACE") || command.has("USERCATALOG") || command.has("MASTERCATALOG");
    for (const std::string& volser : volumes) inventory_.volume(volser);
    const std::string catalog = catalog_of(command);
    if (!makes_space) inventory_.catalog(catalog, volumes);
    for (const idcams::Parameter& part : command.inner) {
      for (const char* keyword : {"RELATE", "PATHENTRY"}) {
        if (part.has(keyword)) inventory_.cluster(part[keyword].value().text, catalog);
      }
      inventory_.makes(part.keyword.ends_with("CATALOG") ? NeedKind::catalog : NeedKind::file,
                       part["NAME"].value().text);
    }
  }

  // A tape without labels is on SYS004, or for output on SYS005.
  void note_file(const idcams::Parameter& file, Use use) const {
    for (const std::string& name : file.texts()) {
      if (jcl::is_one_of(name, {"SYSIPT", "SYSLST", "SYSPCH"})) continue;
      if (file["ENVIRONMENT"].has("NOLABEL")) {
        inventory_.unlabelled_tape(access::LogicalUnit::programmer(use == Use::input ? 4 : 5),
                                   use == Use::output);
      } else {
        inventory_.required_file(name, use);
      }
    }
  }

  void note_archive(const idcams::Parameter& command, Use use) const {
    const idcams::Parameter& label = command[command.has("BPFILE") ? "BPFILE" : "STDLABEL"];
    if (!label.values.empty()) return note_file(label, use);
    inventory_.unlabelled_tape(access::LogicalUnit::programmer(use == Use::input ? 4 : 5),
                               use == Use::output);
  }

  void note_needs(const idcams::Parameter& command) {
    const std::string_view verb = command.keyword;
    if (const idcams::Parameter* margins = command.find("MARGINS"))
      reader_.margins = {std::max(*margins->number(0), 1U),
                         std::max(*margins->number(1), *margins->number(0) + 1)};
    if (verb == "DEFINE") return note_definition(command);
    if (jcl::is_one_of(verb, {"PARM", "CANCEL", "RECMAP", "SNAP"})) return;
    if (verb == "BACKUP") note_archive(command, Use::output);
    if (verb == "RESTORE") note_archive(command, Use::input);
    note_file(command["INFILE"], Use::input);
    for (const idcams::Parameter& object : command["OBJECTS"].inner)
      inventory_.makes(command.has("CONNECT") ? NeedKind::catalog : NeedKind::file,
                       object.value().text);
    if (verb == "IMPORT") {
      inventory_.makes(NeedKind::file, command["OUTDATASET"].value().text);
      return;
    }
    const bool fills_cluster = verb == "REPRO" && !command["OUTFILE"].has("ENVIRONMENT");
    note_file(command["OUTFILE"], fills_cluster ? Use::cluster_output : Use::output);
    if (command.has("INFILE") && !command.has("OUTDATASET")) return;
    const std::string catalog = catalog_of(command);
    for (const char* keyword : {"INDATASET", "OUTDATASET", "DATASET"}) {
      for (const std::string& name : command[keyword].texts()) inventory_.cluster(name, catalog);
    }
    inventory_.makes(NeedKind::file, command["NEWNAME"].value().text);
  }

  const StepToCheck& step_;
  Inventory& inventory_;
  std::size_t next_ = 0;
  std::optional<std::string> end_card_;

  idcams::StatementReader reader_{*this};
  idcams::Statement statement_;
};

}  // namespace

void check_idcams_step(const StepToCheck& step) { IdcamsCheck(step).run(); }

}  // namespace vse::daemon
