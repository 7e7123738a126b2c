#pragma once

#include "programs/idcams/condition.h"
#include "programs/idcams/language/parameter.h"

namespace vse::idcams {

// Reads statements and follows IF, DO and SET. A run and `vse check` both use it, so that they
// cannot disagree.
class ModalWalk {
 public:
  ModalWalk(jcl::CardInput& input, const CodePage& code_page) : reader_(input, code_page) {}
  virtual ~ModalWalk() = default;

 protected:
  Result<> walk();
  // The tokens of the current statement that are not yet taken.
  std::span<const Token> rest() const { return std::span(statement_.tokens).subspan(at_); }
  std::span<const Token> take_until(std::string_view word);
  Result<> set_margins(const Parameter& given);

  StatementReader reader_;
  Statement statement_;
  ConditionCodes codes_;

 private:
  virtual bool has_ended() const = 0;
  // Called when statement_ has been read.
  virtual void note_statement() = 0;
  // The rest of the statement is then passed over.
  virtual void modal_error(const Token& token, std::string hint) = 0;
  virtual void group_is_unended() = 0;
  // A command that is not `active` is only checked.
  virtual Result<> run_functional(std::span<const Token> tokens, bool active) = 0;

  bool next_is(std::string_view word) const;
  Result<bool> has_command();
  Result<> refuse(const Token& token, std::string hint);
  Result<> run_command(bool active, std::size_t depth);
  Result<> run_if(bool active, std::size_t depth);
  Result<> run_group(bool active, std::size_t depth);

  std::size_t at_ = 0;
};

}  // namespace vse::idcams
