#pragma once

#include <algorithm>
#include <string>
#include <utility>

#include "daemon/network/transport/session.h"

namespace vse::test {

// A client that sends `input` in pieces, with a pause before each, and then ends its side.
class ScriptedConnection final : public daemon::Connection {
 public:
  ScriptedConnection(std::string input, std::size_t piece_bytes)
      : input_(std::move(input)), piece_bytes_(piece_bytes) {}

  // Gives all that the session wrote before it ended.
  std::string run(daemon::Session& session) {
    while (session.resume().kind != daemon::Next::Kind::end) has_piece_ = true;
    return output_;
  }

  Result<std::optional<std::string>> try_read() override {
    if (!std::exchange(has_piece_, false)) return std::nullopt;
    return *read();
  }
  Result<std::string> read() override {
    std::string piece = input_.substr(offset_, piece_bytes_);
    offset_ += piece.size();
    return piece;
  }
  Result<> write(std::string_view bytes) override {
    output_ += bytes;
    return {};
  }
  void set_idle_limit(std::chrono::seconds /*limit*/) override {}
  void wake() override {}
  const std::string& name() const override { return name_; }

 private:
  std::string name_ = "test#1";
  std::string input_;
  std::size_t piece_bytes_;
  std::size_t offset_ = 0;
  bool has_piece_ = false;
  std::string output_;
};

}  // namespace vse::test
