#include <cstdlib>

#include "programs/native/child/c_job.h"
#include "programs/native/child/sandbox.h"

int main(int /*count*/, char** arguments) {
  using namespace vse::host;
  connect_to_partition();
  redirect_standard_streams();
  on_exit(
      [](int status, void* /*unused*/) {
        finish_standard_streams();
        end_step(status);
      },
      nullptr);
  enter_sandbox(arguments);
  run_c_program(load_main_phase());
}
