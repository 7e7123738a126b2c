#include "programs/cobol/source/file_statements.h"

namespace vse::cobol {
namespace {

namespace hint = native::hint;

bool is_number(const Token& token) {
  return token.is_word() && token.text.find_first_not_of("+-.0123456789") == std::string::npos;
}

class ProcedureDivision {
 public:
  ProcedureDivision(Translator& translator, Range division)
      : translator_(translator),
        text_(translator.text),
        items_(translator.items),
        division_(division) {}

  void translate() {
    using Handler = void (ProcedureDivision::*)(At);
    static const std::map<std::string_view, Handler> handlers{
        {":", &ProcedureDivision::reference_modifier},
        {"ACCEPT", &ProcedureDivision::accept},
        {"CALL", &ProcedureDivision::call},
        {"DISPLAY", &ProcedureDivision::display},
        {"ENTRY", &ProcedureDivision::entry},
        {"INTO", &ProcedureDivision::into},
        {"MOVE", &ProcedureDivision::move},
        {"SEARCH", &ProcedureDivision::search},
        {"STOP", &ProcedureDivision::stop},
        {"UPON", &ProcedureDivision::upon},
        {"USE", &ProcedureDivision::use},
        {"WHEN-COMPILED", &ProcedureDivision::when_compiled}};
    static const std::map<std::string_view, void (FileStatements::*)(At)> file_handlers{
        {"CLOSE", &FileStatements::close},   {"MERGE", &FileStatements::sort},
        {"OPEN", &FileStatements::open},     {"READ", &FileStatements::read},
        {"RELEASE", &FileStatements::write}, {"RETURN", &FileStatements::read},
        {"REWRITE", &FileStatements::write}, {"SORT", &FileStatements::sort},
        {"START", &FileStatements::start},   {"WRITE", &FileStatements::write}};
    for (At at = division_.first; at < division_.end; ++at) {
      // To sort by a field says nothing of what it holds.
      if (text_.is_any(at, {"SORT", "MERGE"})) {
        while (!text_.is_any(at, {".", "USING", "INPUT"})) ++at;
      }
      if (text_[at].is_word()) items_.note_use(text_[at].text);
    }
    for (At at = division_.first; at < division_.end; ++at) {
      if (text_[at].kind == Token::Kind::literal) continue;
      if (const auto found = handlers.find(text_[at].text); found != handlers.end()) {
        (this->*found->second)(at);
      } else if (const auto verb = file_handlers.find(text_[at].text);
                 verb != file_handlers.end()) {
        (file_statements_.*verb->second)(at);
      } else if (items_.find(at) != nullptr) {
        if (!text_.is_any(at - 1, {"OF", "IN"})) movement_.note_comparison(at);
      } else if (translator_.rules.is_dos_cobol) {
        translate_dos_statement(translator_, at);
      }
    }
  }

 private:
  void move(At at) { movement_.move(at); }
  void search(At at) { movement_.search(at); }
  void into(At at) { movement_.receive(at + 1); }

  void reference_modifier(At colon) {
    const auto depth_change = [&](At at) {
      return text_.is(at, "(") ? 1 : text_.is(at, ")") ? -1 : 0;
    };
    At open = colon;
    for (int depth = 0; open > division_.first && depth < 1;) depth += depth_change(--open);
    At close = colon;
    for (int depth = 0; close < division_.end && depth > -1;) depth += depth_change(++close);
    if (!text_.is(open, "(") || !text_.is(close, ")")) return;
    keep_decimal_points({open + 1, colon});
    keep_decimal_points({colon + 1, close});
  }

  // GnuCOBOL computes a position or length with 1.5 taken for 15, but not a function's argument.
  void keep_decimal_points(Range expression) {
    for (At at = expression.first; at < expression.end; ++at) {
      const DataItem* item = items_.find(at);
      const bool is_fraction =
          is_number(text_[at]) &&
          (text_[at].text.find('.') != std::string::npos || text_.is(at - 1, ","));
      if (!is_fraction && (item == nullptr || item->field->decimal_position == 0)) continue;
      text_.insert_after(expression.first - 1, "FUNCTION INTEGER-PART(");
      return text_.insert_before(expression.end, ")");
    }
  }

  // A number is shown as it was written.
  void display(At at) {
    for (At next = at + 1;; next = text_.operand_end(next)) {
      const Token& token = text_[next];
      if (is_number(token)) {
        text_.replace({next, next + 1}, "'" + token.text + "'");
      } else if (token.kind != Token::Kind::literal && items_.find(next) == nullptr) {
        return;
      }
    }
  }

  void upon(At at) {
    if (translator_.system_name(at + 1) == "CONSOLE")
      text_.replace({at + 1, at + 2}, "VSE--CONSOLE");
    if (translator_.system_name(at + 1) == "PRINTER") text_.replace({at + 1, at + 2}, "SYSLST");
  }

  void accept(At at) {
    movement_.receive(at + 1);
    const At from = text_.operand_end(at + 1);
    if (!text_.is(from, "FROM") || translator_.system_name(from + 1) != "CONSOLE") return;
    text_.insert_before(at, hint_statement(hint::console));
    text_.replace({from, from + 2}, "");
  }

  void stop(At at) {
    if (text_.is(at + 1, "RUN")) return;
    text_.insert_before(at, hint_statement(hint::console));
  }

  void call(At at) {
    movement_.note_call(at);
    if (text_[at + 1].kind != Token::Kind::literal) return;
    auto& calls = translator_.result.literal_calls;
    const std::string name = translator_.program_name(at + 1);
    if (std::ranges::count(calls, name) == 0) calls.push_back(name);
  }

  void entry(At at) {
    if (text_[at + 1].kind == Token::Kind::literal && !text_.is(at - 1, "TO"))
      translator_.result.entries.push_back(translator_.program_name(at + 1));
  }

  void use(At at) {
    if (text_.is(text_.skip(at + 1, {"FOR"}), "DEBUGGING")) return;
    for (SourceFile& file : translator_.files) file.description.handles_errors = true;
  }

  void when_compiled(At at) {
    const auto [year, month, day, hour, minute, second] = translator_.rules.now.civil();
    if (text_.is(at - 1, "FUNCTION")) {
      return text_.replace({at - 1, at + 1},
                           fmt::format("FUNCTION TRIM('{}{:02}{:02}{:02}{:02}{:02}00+0000')", year,
                                       month, day, hour, minute, second));
    }
    text_.replace({at, at + 1}, fmt::format("'{:02}/{:02}/{:02}{:02}.{:02}.{:02}'", month, day,
                                            year % 100, hour, minute, second));
  }

  Translator& translator_;
  EditedText& text_;
  DataItems& items_;
  Range division_;
  DataMovement movement_{translator_};
  FileStatements file_statements_{translator_, movement_};
};

}  // namespace

void translate_procedure(Translator& translator, Range division) {
  ProcedureDivision(translator, division).translate();
}

}  // namespace vse::cobol
