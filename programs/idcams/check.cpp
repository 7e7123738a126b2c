// What an IDCAMS step needs, for `vse check`.
#include <utility>

#include "base/text.h"
#include "jcl/cards/operands.h"
#include "programs/idcams/idcams.h"
#include "programs/idcams/language/parser.h"
#include "programs/idcams/modal_walk.h"

namespace vse::idcams {
namespace {

class IdcamsCheck final : private ModalWalk {
 public:
  explicit IdcamsCheck(jcl::DryStep& step)
      : ModalWalk(step, step.code_page), step_(step), needs_(step.needs) {}

  void run() {
    if (!trim(step_.parm).empty()) {
      statement_ = statement_of("PARM " + step_.parm);
      is_parm_ = true;
      check_command(take_until("ELSE"));
      is_parm_ = false;
    }
    // Only reading can fail, and a dry step reports a flawed card itself.
    (void)walk();
  }

 private:
  using Tokens = std::span<const Token>;
  using Use = jcl::Needs::Use;

  void fault_at(const Token& token, const std::string& message) const {
    step_.fault(is_parm_ ? jcl::DryStep::exec_card : statement_.first_card - 1 + token.card,
                token.column + 1, message);
  }

  bool has_ended() const override { return false; }
  void note_statement() override {}

  // What seems wrong with the nesting after one fault is mostly its consequence.
  void modal_error(const Token& token, std::string hint) override {
    if (!std::exchange(has_modal_fault_, true)) fault_at(token, hint);
  }

  void group_is_unended() override {
    if (!std::exchange(has_modal_fault_, true))
      step_.fault(jcl::DryStep::exec_card, 0, "the input ends before the END of a DO");
  }

  Result<> run_functional(Tokens tokens, bool active) override {
    is_active_ = active;
    check_command(tokens);
    return {};
  }

  void check_command(Tokens tokens) {
    const auto parsed = parse_command(tokens);
    if (const auto* error = std::get_if<SyntaxError>(&parsed)) {
      fault_at(error->at,
               fmt::format("{} {}{}{}", error->message->id,
                           fmt::format(fmt::runtime(error->message->text), error->word()),
                           error->hint.empty() ? "" : ": ", error->hint));
    } else if (statement_.ends_inside_quotes) {
      fault_at(tokens.back(), "a quote is not closed");
    } else {
      const auto& command = std::get<Parameter>(parsed);
      const Result<> set = command.has("MARGINS") ? set_margins(command["MARGINS"]) : Result<>{};
      if (!set) fault_at(tokens.front(), set.error().detail);
      note_needs(command);
    }
    if (has_data_cards(tokens)) (void)reader_.skip_data();
  }

  std::string catalog_of(const Parameter& command) const {
    if (!command.has("CATALOG")) return needs_.catalog_by_label("");
    needs_.catalog(command["CATALOG"].value().text, {});
    return command["CATALOG"].value().text;
  }

  void note_made(const std::string& name, bool is_catalog) const {
    is_catalog ? needs_.makes_catalog(name) : needs_.makes_file(name);
  }

  void note_definition(const Parameter& command) const {
    std::vector<std::string> volumes;
    for (const Parameter& part : command.inner) {
      for (const std::string& volser : part["VOLUMES"].texts()) volumes.push_back(volser);
      if (part.has("VOLUME")) volumes.push_back(part["VOLUME"].value().text);
      if (part.keyword == "NONVSAM") return;
    }
    const bool makes_space =
        command.has("SPACE") || command.has("USERCATALOG") || command.has("MASTERCATALOG");
    for (const std::string& volser : volumes) needs_.disk_volume(volser);
    const std::string catalog = catalog_of(command);
    if (!makes_space) needs_.catalog(catalog, volumes);
    for (const Parameter& part : command.inner) {
      for (const char* keyword : {"RELATE", "PATHENTRY"}) {
        if (part.has(keyword)) needs_.cluster(part[keyword].value().text, catalog);
      }
      note_made(part["NAME"].value().text, part.keyword.ends_with("CATALOG"));
    }
  }

  // A tape without labels is on SYS004, or for output on SYS005.
  void note_file(const Parameter& file, Use use) const {
    for (const std::string& name : file.texts()) {
      if (jcl::is_one_of(name, {"SYSIPT", "SYSLST", "SYSPCH"})) continue;
      if (file["ENVIRONMENT"].has("NOLABEL")) {
        needs_.unlabelled_tape(access::LogicalUnit::programmer(use == Use::input ? 4 : 5),
                               use == Use::output);
      } else {
        needs_.required_file(name, use);
      }
    }
  }

  void note_archive(const Parameter& command, Use use) const {
    const Parameter& label = command[command.has("BPFILE") ? "BPFILE" : "STDLABEL"];
    if (!label.values.empty()) return note_file(label, use);
    needs_.unlabelled_tape(access::LogicalUnit::programmer(use == Use::input ? 4 : 5),
                           use == Use::output);
  }

  void note_needs(const Parameter& command) {
    const std::string_view verb = command.keyword;
    if (verb == "DEFINE") return note_definition(command);
    if (jcl::is_one_of(verb, {"PARM", "CANCEL", "RECMAP", "SNAP"})) return;
    if (verb == "BACKUP") note_archive(command, Use::output);
    if (verb == "RESTORE") note_archive(command, Use::input);
    if (verb == "RESTORE" || verb == "IMPORT") needs_.restores_clusters();
    if (verb == "DELETE" && is_active_) {
      for (const std::string& name : command.texts()) needs_.deletes_cluster(name);
    }
    note_file(command["INFILE"], Use::input);
    for (const Parameter& object : command["OBJECTS"].inner)
      note_made(object.value().text, command.has("CONNECT"));
    if (verb == "IMPORT") {
      needs_.makes_file(command["OUTDATASET"].value().text);
      return;
    }
    const bool fills_cluster = verb == "REPRO" && !command["OUTFILE"].has("ENVIRONMENT");
    note_file(command["OUTFILE"], fills_cluster ? Use::cluster_output : Use::output);
    if (command.has("INFILE") && !command.has("OUTDATASET")) return;
    const std::string catalog = catalog_of(command);
    for (const char* keyword : {"INDATASET", "OUTDATASET", "DATASET"}) {
      for (const std::string& name : command[keyword].texts()) needs_.cluster(name, catalog);
    }
    needs_.makes_file(command["NEWNAME"].value().text);
  }

  jcl::DryStep& step_;
  jcl::Needs& needs_;
  // The command runs if all before it end with code 0.
  bool is_active_ = true;
  bool has_modal_fault_ = false;
  bool is_parm_ = false;
};

}  // namespace

void check_idcams(jcl::DryStep& step) { IdcamsCheck(step).run(); }

}  // namespace vse::idcams
