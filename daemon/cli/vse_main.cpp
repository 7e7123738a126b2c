#include "daemon/cli/options/command_line.h"

int main(int argc, char** argv) { return vse::daemon::vse_main({argv + 1, argv + argc}); }
