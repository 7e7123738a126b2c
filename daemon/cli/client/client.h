#pragma once

#include <boost/json/value.hpp>
#include <memory>

#include "daemon/cli/client/answers.h"
#include "daemon/cli/options/command.h"
#include "daemon/system/request/request.h"

namespace vse::daemon {

inline const Option system_option{"system", "DIR", "the system's folder (default: $VSE_SYSTEM)"};
inline const Option record_type_option{
    "type", "GROUP:FIELD=VALUE", "the copybook's GROUP applies when FIELD has that value", true};

// The API of a system: through its daemon if one runs, and otherwise in this process.
class Client {
 public:
  enum class WithoutSystem { refuse, use_scratch };
  static Result<std::unique_ptr<Client>> open(Invocation& invocation, WithoutSystem without_system);
  virtual ~Client() = default;

  virtual bool has_daemon() const = 0;
  // Any thread may call.
  virtual Result<> call(Request request, const ByteSink& sink) = 0;
  // Leaves everything on disk.
  virtual Result<> close() = 0;

  Result<boost::json::value> call_for_json(Request request);
};

// Opens the system, does the work, and closes the system whatever came of it.
Result<ExitStatus> with_client(Invocation& invocation, Client::WithoutSystem without_system,
                               const std::function<Result<ExitStatus>(Client&)>& work);

// Copies those of the command's options into the request's query.
void pass_options(const Invocation& invocation, std::initializer_list<const char*> names,
                  Request& request);

}  // namespace vse::daemon
