#include "access/redirect/sql/libpq.h"

#include <dlfcn.h>

namespace vse::redirect {
namespace {

const Result<void*>& libpq() {
  static const Result<void*> library = []() -> Result<void*> {
    if (void* loaded = dlopen("libpq.so.5", RTLD_NOW)) return loaded;
    return fail(Fault::unsupported, "PostgreSQL needs the package libpq5: {}", dlerror());
  }();
  return library;
}

}  // namespace

Result<> load_libpq() { return libpq() ? Result<>{} : libpq().error(); }

void* libpq_function(const char* name) {
  void* function = dlsym(*libpq(), name);
  assert(function != nullptr);
  return function;
}

}  // namespace vse::redirect
