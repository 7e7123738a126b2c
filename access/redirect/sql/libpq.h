#pragma once

#include <libpq-fe.h>

#include "base/result.h"

// libpq brings twenty more libraries with it, which would double the time that every command takes
// to start. So it is loaded when it is first needed.
namespace vse::redirect {

// It must have succeeded before PQ() is used.
Result<> load_libpq();
void* libpq_function(const char* name);

}  // namespace vse::redirect

// PQ(status) is libpq's PQstatus.
#define PQ(name)                                                                          \
  ([] {                                                                                   \
    static const auto function =                                                          \
        reinterpret_cast<decltype(&PQ##name)>(vse::redirect::libpq_function("PQ" #name)); \
    return function;                                                                      \
  }())
