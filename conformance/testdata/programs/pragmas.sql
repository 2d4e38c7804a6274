-- The PRAGMAs that programs set at their start, with SQLite's result shapes.
PRAGMA page_count;
--> 0
PRAGMA freelist_count;
--> 0
PRAGMA data_version;
--> 1
PRAGMA max_page_count;
--> 4294967294
CREATE TABLE t (a UNIQUE);
SELECT * FROM pragma_page_count;
--> 3
PRAGMA max_page_count = 1;
--> 3
PRAGMA max_page_count = 0;
--> 3
PRAGMA max_page_count = 5000000000;
--> 4294967294
PRAGMA analysis_limit = 400;
--> 400
PRAGMA analysis_limit = -1;
--> 400
PRAGMA threads = 100;
--> 8
PRAGMA hard_heap_limit = 0;
--> 0
PRAGMA soft_heap_limit;
--> 0
PRAGMA cache_spill;
--> 483
PRAGMA cache_spill = OFF;
PRAGMA cache_spill;
--> 0
PRAGMA cache_spill = 5000;
PRAGMA cache_spill;
--> 5000
PRAGMA page_size = 1000;
PRAGMA page_size;
--> 4096
PRAGMA trusted_schema = OFF;
PRAGMA cell_size_check = ON;
PRAGMA fullfsync = 1;
PRAGMA checkpoint_fullfsync = yes;
PRAGMA read_uncommitted = true;
PRAGMA reverse_unordered_selects = 1;
SELECT * FROM pragma_trusted_schema, pragma_cell_size_check, pragma_fullfsync, pragma_checkpoint_fullfsync, pragma_read_uncommitted, pragma_reverse_unordered_selects;
--> 0, 1, 1, 1, 1, 1
PRAGMA writable_schema = ON;
PRAGMA writable_schema;
--> 1
PRAGMA writable_schema = RESET;
PRAGMA writable_schema;
--> 0
PRAGMA count_changes;
--> 0
PRAGMA empty_result_callbacks;
--> 0
PRAGMA full_column_names;
--> 0
PRAGMA short_column_names;
--> 1
PRAGMA legacy_file_format = ON;
PRAGMA default_cache_size;
PRAGMA vdbe_trace = OFF;
PRAGMA stats;
PRAGMA temp_store_directory;
--> no rows
PRAGMA user_version = 10.9;
PRAGMA user_version;
--> 10
SELECT * FROM pragma_function_list WHERE name IN ('abs', 'substr', 'count', 'lag', 'random', 'json_extract');
--> 'abs', 1, 's', 'utf8', 1, 2099200
--> 'count', 1, 'w', 'utf8', 0, 2097152
--> 'count', 1, 'w', 'utf8', 1, 2097152
--> 'json_extract', 1, 's', 'utf8', -1, 2099200
--> 'lag', 1, 'w', 'utf8', 1, 2097152
--> 'lag', 1, 'w', 'utf8', 2, 2097152
--> 'lag', 1, 'w', 'utf8', 3, 2097152
--> 'random', 1, 's', 'utf8', 0, 2097152
--> 'substr', 1, 's', 'utf8', 2, 2099200
--> 'substr', 1, 's', 'utf8', 3, 2099200

-- Some settings belong to each database.
ATTACH ':memory:' AS aux;
PRAGMA secure_delete = ON;
--> 1
PRAGMA aux.secure_delete;
--> 1
PRAGMA aux.secure_delete = FAST;
--> 2
PRAGMA secure_delete;
--> 1
ATTACH ':memory:' AS late;
PRAGMA late.secure_delete;
--> 1
PRAGMA synchronous = FULL;
PRAGMA aux.synchronous = OFF;
PRAGMA synchronous;
--> 2
PRAGMA aux.synchronous;
--> 0
PRAGMA cache_size = 10;
PRAGMA aux.cache_size;
--> -2000
PRAGMA aux.foreign_keys = ON;
PRAGMA foreign_keys;
--> 1
PRAGMA late.foreign_keys;
--> 1

-- What aplus cannot promise is refused.
PRAGMA hard_heap_limit = 1000000;
--! error PRAGMA hard_heap_limit: aplus cannot limit the heap of the process; memory_limit limits each statement
--! aplus-only
PRAGMA temp_store_directory = '.';
--! error PRAGMA temp_store_directory: aplus takes the folder for temporary files from TMPDIR
--! aplus-only
PRAGMA secure_deletes = ON;
--! error no such pragma: secure_deletes (PRAGMA pragma_list shows those that exist)
--! aplus-only
SELECT name FROM pragma_module_list WHERE name = 'json_each';
--! aplus-only
--> 'json_each'

-- A database without a file has no journal.
PRAGMA journal_mode = WAL;
--> 'memory'
PRAGMA aux.journal_mode = OFF;
--> 'off'
