#pragma once

#include "access/redirect/capture/change_filter.h"
#include "access/redirect/capture/delta_record.h"
#include "access/redirect/sql/database.h"

namespace vse::redirect {

enum class Handling {
  none,     // exempt from later rules
  owner,    // the table holds the records
  mirror,   // VSAM holds the records, and the table is a copy
  capture,  // VSAM holds the records, and a delta cluster gets the changes
};

// The first rule whose two patterns match a cluster decides.
struct Rule {
  std::string catalog = "*";
  std::string cluster;
  Handling handling = Handling::none;
  std::string map;  // empty for the usual one

  Target target;
  std::string table;  // empty for one named after the cluster
  bool ignore_error = false;
  bool put_requests_only = false;

  CaptureMode mode = CaptureMode::journal;
  std::string delta = "*.DELTA";  // the asterisk is the cluster's name
  std::string origin;
  FilterRule filter;

  bool has_table() const { return handling == Handling::owner || handling == Handling::mirror; }
};

}  // namespace vse::redirect
