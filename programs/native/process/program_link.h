#pragma once

#include <functional>

#include "programs/native/interface/protocol.h"
#include "programs/native/process/process.h"

namespace vse::native {

// The partition's end of the connection to a program's process.
class ProgramLink {
 public:
  // Takes what the process writes without going through the shared area.
  using StrayOutput = std::function<Result<>(std::string_view)>;

  ProgramLink(const std::atomic<bool>& cancelled, StrayOutput stray_output)
      : cancelled_(cancelled), stray_output_(std::move(stray_output)) {}
  ProgramLink(const ProgramLink&) = delete;
  ProgramLink& operator=(const ProgramLink&) = delete;
  ~ProgramLink();

  Result<> start(const std::string& executable, std::uint64_t storage_bytes);

  struct Request {
    Op op;
    bool awaits_answer;
    Bytes data;  // good until the next request
  };
  // Once the process has died and its requests are drained, the Error says how it ended.
  Result<Request> next();
  // Only for a request that waits for an answer.
  Result<> answer(Bytes data);

  // Sends a module's image. Call before answer().
  Result<> give_image(Bytes image);

  std::string abend_message() const;
  // Ends the process.
  Result<> finish();

 private:
  Result<> await_request();
  Error exit_error();

  const std::atomic<bool>& cancelled_;
  StrayOutput stray_output_;
  Process process_;
  SharedArea* area_ = nullptr;
  Descriptor wakeup_;
  Descriptor module_socket_;
  Spinner spinner_;
  std::uint64_t posted_bytes_ = 0;
  std::uint64_t taken_bytes_ = 0;
  std::size_t offset_ = 0;
  std::uint32_t answers_ = 0;
  ByteVector request_;
};

// The Error for a malformed request.
Error garbled_request();

template <class T>
Result<T> request_in(Bytes data) {
  auto request = decoded<T>(data);
  if (!request) return garbled_request();
  return std::move(*request);
}

}  // namespace vse::native
