#include "daemon/cli/vsed.h"

int main(int argc, char** argv) { return vse::daemon::vsed_main({argv + 1, argv + argc}); }
