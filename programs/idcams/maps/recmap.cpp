#include <charconv>

#include "access/record_map/field_names.h"
#include "access/record_map/map_listing.h"
#include "base/text.h"
#include "programs/idcams/commands.h"

namespace vse::idcams {
namespace {

using maps::Field;
using maps::FieldType;
using maps::RecordMap;
using maps::Sign;
using maps::View;

struct ColumnType {
  std::string_view word;
  FieldType type;
  Sign sign;
};

constexpr std::array column_types{ColumnType{"STRING", FieldType::text, Sign::none},
                                  ColumnType{"BINARY", FieldType::bytes, Sign::none},
                                  ColumnType{"INTEG", FieldType::binary, Sign::none},
                                  ColumnType{"SINTEG", FieldType::binary, Sign::trailing},
                                  ColumnType{"PACKED", FieldType::packed, Sign::trailing},
                                  ColumnType{"UPACKED", FieldType::packed, Sign::none},
                                  ColumnType{"UNPACKED", FieldType::packed, Sign::none},
                                  ColumnType{"ZONED", FieldType::zoned, Sign::trailing},
                                  ColumnType{"UZONED", FieldType::zoned, Sign::none},
                                  ColumnType{"FLOAT", FieldType::floating, Sign::trailing}};

// Maps, views and their columns are all known by name.
template <class Item>
auto named_in(std::vector<Item>& items, std::string_view name) {
  return std::ranges::find_if(items,
                              [&](const Item& item) { return maps::same_name(item.name, name); });
}

template <class Item>
Result<Item*> existing(std::vector<Item>& items, const Parameter& named, std::string_view kind) {
  const auto found = named_in(items, named.value().text);
  if (found != items.end()) return &*found;
  return fail(Fault::bad_request, "there is no {} {}", kind, named.value().text);
}

template <class Item>
Result<> check_new(std::vector<Item>& items, const std::string& name, std::string_view kind) {
  if (named_in(items, name) == items.end()) return {};
  return fail(Fault::bad_request, "there is a {} {} already", kind, name);
}

template <class Item>
Result<> rename_item(std::vector<Item>& items, Item& item, const Parameter& given,
                     std::string_view kind) {
  if (!given.has("NEWNAME")) return {};
  TRY(check_new(items, given["NEWNAME"].value().text, kind));
  item.name = given["NEWNAME"].value().text;
  return {};
}

// The list that holds the field, which a copybook may have put in a group.
std::vector<Field>& siblings_of(std::vector<Field>& fields, std::string_view name) {
  if (named_in(fields, name) != fields.end()) return fields;
  for (Field& field : fields) {
    std::vector<Field>& inner = siblings_of(field.children, name);
    if (named_in(inner, name) != inner.end()) return inner;
  }
  return fields;
}

Result<> describe_column(Field& field, const Parameter& column) {
  const Parameter& given = column["FIELD"];
  if (column.has("DESCRIPTION")) field.description = column["DESCRIPTION"].value().text;
  field.offset = given["OFFSET"].number().value_or(field.offset);
  field.length = given["LENGTH"].number().value_or(field.length);
  if (given.has("LENGTH") || given.has("TYPE")) field.digits = 0;
  if (given.has("TYPE")) {
    const std::string& word = given["TYPE"].value().text;
    const auto* type = std::ranges::find(column_types, word, &ColumnType::word);
    if (type == column_types.end()) {
      return fail(Fault::bad_request,
                  "{} is no TYPE; give STRING, BINARY, INTEG, SINTEG, PACKED, UPACKED, ZONED, "
                  "UZONED or FLOAT",
                  word);
    }
    field.type = type->type;
    field.sign = type->sign;
    if (field.precision() == 0) field.decimal_position = 0;
  }
  if (!given.has("DECIMALPOS")) return {};
  const std::string& text = given["DECIMALPOS"].value().text;
  const char* const end = text.data() + text.size();
  const auto read =
      std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), end, field.decimal_position);
  if (read.ec == std::errc{} && read.ptr == end) return {};
  return fail(Fault::bad_request, "DECIMALPOS takes a whole number, not {}", text);
}

void place_column(View& view, View::Column column, const Parameter& given, std::size_t otherwise) {
  if (given.has("REFCOLUMN")) column.field = given["REFCOLUMN"].value().text;
  if (given.has("DESCRIPTION")) column.description = given["DESCRIPTION"].value().text;
  const std::size_t position = std::clamp<std::size_t>(
      given["POSITION"].number().value_or(otherwise), 1, view.columns.size() + 1);
  view.columns.insert(view.columns.begin() + narrow<std::ptrdiff_t>(position - 1),
                      std::move(column));
}

Result<> define_in(RecordMap& map, const Parameter& action) {
  for (const Parameter& column : action["MAPCOLUMN"].inner) {
    const std::string& name = column.value().text;
    TRY(check_new(siblings_of(map.fields, name), name, "column"));
    TRY(describe_column(map.fields.emplace_back(Field{.name = name}), column));
  }
  if (!action.has("VIEW")) return {};
  const std::string& view_name = action["VIEW"].value().text;
  if (!action.has("VIEWCOLUMN")) TRY(check_new(map.views, view_name, "view"));
  if (map.find_view(view_name) == nullptr) map.views.push_back({view_name});
  View& view = *named_in(map.views, view_name);
  for (const Parameter& column : action["VIEWCOLUMN"].inner) {
    const std::string& name = column.value().text;
    TRY(check_new(view.columns, name, "view column"));
    place_column(view, {name, name}, column, view.columns.size() + 1);
  }
  return {};
}

// Updates all references to a renamed field.
void follow_rename(std::vector<Field>& fields, const std::string& from, const std::string& to) {
  for (Field& field : fields) {
    if (field.occurs && maps::same_name(split(field.occurs->counter, '.').back(), from))
      field.occurs->counter = to;
    if (field.record_type && maps::same_name(split(field.record_type->selector, '.').back(), from))
      field.record_type->selector = to;
    follow_rename(field.children, from, to);
  }
}

Result<> alter_column(RecordMap& map, const Parameter& column) {
  const std::string& name = column.value().text;
  std::vector<Field>& siblings = siblings_of(map.fields, name);
  Field& field = *TRY(existing(siblings, column, "column"));
  if (&siblings != &map.fields && column["FIELD"].has("OFFSET"))
    return fail(Fault::bad_request, "{} lies in a group; move it in the copybook", name);
  TRY(describe_column(field, column));
  TRY(rename_item(siblings, field, column, "column"));
  if (!column.has("NEWNAME")) return {};
  follow_rename(map.fields, name, field.name);
  for (View& view : map.views) {
    for (View::Column& shown : view.columns) {
      if (maps::same_name(shown.field, name)) shown.field = field.name;
    }
  }
  return {};
}

Result<> alter_in(RecordMap& map, const Parameter& action) {
  for (const Parameter& column : action["MAPCOLUMN"].inner) TRY(alter_column(map, column));
  if (!action.has("VIEW")) return {};
  View& view = *TRY(existing(map.views, action["VIEW"], "view"));
  for (const Parameter& given : action["VIEWCOLUMN"].inner) {
    View::Column& column = *TRY(existing(view.columns, given, "view column"));
    TRY(rename_item(view.columns, column, given, "view column"));
    View::Column moved = column;
    const std::ptrdiff_t index = &column - view.columns.data();
    view.columns.erase(view.columns.begin() + index);
    place_column(view, std::move(moved), given, index + 1);
  }
  return rename_item(map.views, view, action["VIEW"], "view");
}

template <class Item>
Result<> erase_named(std::vector<Item>& items, const Parameter& named, std::string_view kind) {
  items.erase(items.begin() + (TRY(existing(items, named, kind)) - items.data()));
  return {};
}

Result<> delete_in(RecordMap& map, const Parameter& action) {
  if (action.has("VIEW") && !action.has("VIEWCOLUMN"))
    TRY(erase_named(map.views, action["VIEW"], "view"));
  for (const Value& name : action["VIEWCOLUMN"].values) {
    View& view = *TRY(existing(map.views, action["VIEW"], "view"));
    TRY(erase_named(view.columns, {.values = {name}}, "view column"));
  }
  for (const Value& name : action["MAPCOLUMN"].values)
    TRY(erase_named(siblings_of(map.fields, name.text), {.values = {name}}, "column"));
  return {};
}

Result<> change_map(std::optional<RecordMap>& map, const Parameter& action) {
  const bool names_parts = action.has("MAPCOLUMN") || action.has("VIEW");
  const std::string& name = action["MAP"].value().text;
  if (action.has("VIEWCOLUMN") && !action.has("VIEW"))
    return fail(Fault::bad_request, "VIEWCOLUMN needs VIEW");
  if (action.keyword == "DEFINE") {
    if (map && !names_parts) return fail(Fault::bad_request, "there is a map {} already", name);
    return define_in(map ? *map : map.emplace(), action);
  }
  if (!map) return fail(Fault::bad_request, "there is no map {}", name);
  if (action.keyword == "ALTER") return alter_in(*map, action);
  if (names_parts) return delete_in(*map, action);
  map.reset();
  return {};
}

Result<> list_maps(Context& context, maps::MapStore& store, const maps::MappedFile& file,
                   const Parameter& action) {
  bool listed = false;
  for (const maps::StoredMap& stored : TRY(store.list(file.file_id))) {
    const View* view = stored.map.find_view(action["VIEW"].value().text);
    if (!stored.file.matches_catalog(file) || (action.has("VIEW") && view == nullptr) ||
        (action.has("MAP") && !maps::same_name(action["MAP"].value().text, stored.map.name))) {
      continue;
    }
    auto lines =
        map_lines(stored.file, *TRY(maps::Layout::make(stored.map, context.task.code_page)));
    if (view != nullptr || action.has("CLUSTERS") || action.has("MAPS") || action.has("VIEWS"))
      lines.resize(1);
    for (const View& each : stored.map.views) {
      if (&each == view || action.has("VIEWS"))
        std::ranges::move(view_lines(each), back_inserter(lines));
    }
    context.report.line();
    for (const std::string& line : lines) context.report.line(upper(line));
    listed = true;
  }
  if (!listed) context.report.say(message::no_maps);
  return {};
}

}  // namespace

Result<> record_map(Context& context, const Parameter& command) {
  maps::MapStore store(context.vsam, context.task);
  maps::MappedFile file{command["CLUSTER"].value().text, command["CATALOG"].value().text};
  if (command.has("LIST")) return list_maps(context, store, file, command["LIST"]);
  if (file.file_id.empty())
    return fail(Fault::bad_request, "CLUSTER must name the file of the map");
  const Parameter& action = command.has("DEFINE")  ? command["DEFINE"]
                            : command.has("ALTER") ? command["ALTER"]
                                                   : command["DELETE"];
  const std::string& name = action["MAP"].value().text;
  file = TRY(store.locate(file, name));
  const auto edit = [&](std::optional<RecordMap>& map) { return change_map(map, action); };
  if (!action["MAP"].has("NEWNAME")) return store.change(file, name, edit);
  // The old map is deleted last, so that a crash leaves two maps rather than none.
  const std::string& new_name = action["MAP"]["NEWNAME"].value().text;
  std::optional<RecordMap> renamed;
  for (const maps::StoredMap& stored : TRY(store.list(file.file_id))) {
    if (stored.file == file && maps::same_name(stored.map.name, name)) renamed = stored.map;
  }
  TRY(edit(renamed));
  TRY(store.change(file, new_name, [&](std::optional<RecordMap>& map) -> Result<> {
    if (std::exchange(map, renamed))
      return fail(Fault::bad_request, "there is a map {} already", new_name);
    return {};
  }));
  return store.change(file, name, [](std::optional<RecordMap>& map) {
    map.reset();
    return Result<>{};
  });
}

}  // namespace vse::idcams
