#pragma once

#include "access/library/library_access.h"
#include "access/records/open_file.h"
#include "tests/support/vsam_fixture.h"

namespace vse::test {

// A system with catalogs, an empty tape on SYS010, and SYS002 on the empty disk SYSWK2.
class RecordsTest : public VsamTest {
 protected:
  RecordsTest() {
    rig.task().managed_space = &rig.sam_space;
    rig.mount("tape.aws");
  }

  access::FileEnvironment environment() { return {rig.task(), rig.vsam}; }

  access::OpenedStream open(access::FileRequest request,
                            access::FileUse use = access::FileUse::input) {
    request.use = use;
    return access::open_file(environment(), request);
  }

  Result<> write(const access::FileRequest& request, const Records& all) {
    const auto file = TRY(open(request, access::FileUse::output));
    for (const std::string& text : all) TRY(file->put(bytes_of(text)));
    return file->close();
  }

  Result<Records> read(const access::FileRequest& request) {
    const auto file = TRY(open(request));
    Records all;
    while (const auto next = TRY(file->get())) all.emplace_back(chars_of(*next));
    TRY(file->close());
    return all;
  }

  // Each adds a label whose file-id is its filename, and gives a request for that file.
  access::FileRequest disk_file(const std::string& name, std::uint32_t tracks = 30) {
    rig.labels.add(access::DiskLabel{
        .filename = name,
        .file_id = name,
        .extents = {{.unit = IoRig::disk_unit(2), .first_track = 100, .tracks = tracks}}});
    return {.filename = name};
  }
  access::FileRequest tape_file(const std::string& name) {
    rig.labels.add(access::TapeLabel{.filename = name, .file_id = name});
    return {.filename = name, .unit = IoRig::tape_unit()};
  }
  access::FileRequest vsam_file(const std::string& name) {
    rig.labels.add(access::DiskLabel{.filename = name,
                                     .file_id = name,
                                     .code = access::DiskFileCode::vsam,
                                     .primary_records = 100,
                                     .record_bytes = 120});
    return {.filename = name};
  }

  // Defines the sublibrary LIB.SUB, if need be.
  access::FileRequest member(const std::string& name, const std::string& type = "A") {
    disk_file("LIB");
    if (must(access::LibraryAccess::define(rig.task(), rig.vsam, "LIB", false))) {
      access::LibraryAccess libraries(rig.task(), rig.vsam);
      must(must(libraries.open("LIB"))->define_sublibrary("SUB"));
      must(libraries.commit());
    }
    return {.member = access::MemberChoice{{"LIB", "SUB"}, {name, type}}};
  }
};

}  // namespace vse::test
