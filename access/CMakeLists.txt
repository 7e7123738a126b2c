find_library(ZSTD zstd REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PostgreSQL REQUIRED)
find_package(SQLite3 REQUIRED)
vsed_layer(access vsed_channel ${ZSTD} OpenSSL::Crypto SQLite::SQLite3 ${CMAKE_DL_LIBS})
# libpq is loaded when it is needed, not linked.
target_include_directories(vsed_access SYSTEM PRIVATE ${PostgreSQL_INCLUDE_DIRS})
