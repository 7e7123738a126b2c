#pragma once

namespace vse::host {

// Adds the program's current location to the abend message. It runs in a signal handler.
using LocationReporter = void (*)();

// From here on the process can compute and talk to its partition, and nothing else: any other
// system call fails with EPERM or EACCES. `arguments` are main()'s, with the storage limit.
void enter_sandbox(char** arguments, LocationReporter report_location = nullptr);

// Makes the next open of a file, whatever its name, return `descriptor`.
void grant_next_open(int descriptor);

}  // namespace vse::host
