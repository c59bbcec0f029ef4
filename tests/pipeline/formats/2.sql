-- What lasts between runs in a database of format 2, after one run. Never edit this file.
create schema meta;
create table meta.netfort as select 2 as format_version;
create table meta.manifest as select '{}' as manifest;
create table meta.own_models (unique_id varchar, node varchar);
create table meta.contents (schema_name varchar, name varchar, digest varchar);
create table meta.summary (summary varchar);

create table meta.runs (
    run_id integer, started_at timestamp, finished_at timestamp, study varchar,
    input_hash varchar, file_hashes map(varchar, varchar), settings varchar, version varchar,
    code_hash varchar, library_versions map(varchar, varchar), requested_solver varchar,
    solvers varchar[], solutions_reused boolean, solve_seconds double,
    stage_seconds map(varchar, double)
);
insert into meta.runs values (
    1, '2026-01-01 03:17:00', '2026-01-01 03:17:09', '/county/study',
    'a', map {'nodes.csv': 'b'}, '{"seed": 0}', '0.1.0',
    'c', map {'duckdb': '2.0.1'}, 'highs', ['highs'], false, 1, map {'solve': 1}
);

create table area_sovi_history (
    run_id integer, geoid varchar, population double, z_score double, sovi_rank integer
);
insert into area_sovi_history values (1, '99001000100', 1200, 0.7, 3);

create table node_sovi_history (
    run_id integer, network varchar, node varchar, sovi_z double, sovi_rank integer,
    sovi_source varchar
);
insert into node_sovi_history values (1, 'water', 'retired', 0.7, 3, 'geoid');

create table strategy_history (
    run_id integer, strategy varchar, solved_for varchar, epsilon double, budget double,
    status varchar, allocation_cost double, solver varchar
);
insert into strategy_history values (1, 'degree-2', 'degree', 0.5, null, 'optimal', 5, 'highs');

create table allocation_history (
    run_id integer, strategy varchar, kind varchar, network varchar, component varchar,
    amount double, cost double
);
insert into allocation_history values (1, 'degree-2', 'node', 'water', 'retired', 0.5, 5);

create table robustness_history (
    run_id integer, strategy varchar, scenario varchar, vulnerability double
);
insert into robustness_history values (1, 'degree-2', 'degree', 0.5);

create table ranking_history (
    run_id integer, rank integer, strategy varchar, closeness double, allocation_cost double,
    worst_vulnerability double, is_dominated boolean, is_recommended boolean
);
insert into ranking_history values (1, 1, 'degree-2', 1, 5, 0.5, false, true);

create table meta.relations as
select 'main' as schema_name, table_name as name, 'table ' || column_count as shape
from duckdb_tables()
where table_name like '%_history';

create table notes as select 'an analyst''s' as note;
