-- From format 1 to format 2. schema.sql describes the tables.

CREATE TABLE counters (
    name  TEXT PRIMARY KEY,
    value INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

ALTER TABLE runs ADD COLUMN is_default INTEGER NOT NULL DEFAULT 1;
ALTER TABLE runs ADD COLUMN previous_id INTEGER;
ALTER TABLE runs ADD COLUMN as_of_us INTEGER;
ALTER TABLE runs ADD COLUMN reviewed_us INTEGER;
ALTER TABLE runs ADD COLUMN last_set_id INTEGER NOT NULL DEFAULT 0;
ALTER TABLE runs ADD COLUMN last_import_id INTEGER NOT NULL DEFAULT 0;
ALTER TABLE runs ADD COLUMN import_count INTEGER NOT NULL DEFAULT 0;
ALTER TABLE runs ADD COLUMN revision INTEGER NOT NULL DEFAULT 0;

ALTER TABLE families ADD COLUMN name TEXT NOT NULL DEFAULT '';
ALTER TABLE families ADD COLUMN flags TEXT NOT NULL DEFAULT '';
ALTER TABLE families ADD COLUMN part_of INTEGER;
ALTER TABLE families ADD COLUMN date_quality TEXT;
ALTER TABLE families ADD COLUMN cloud TEXT;

ALTER TABLE members ADD COLUMN misfiled INTEGER NOT NULL DEFAULT 0;
ALTER TABLE members ADD COLUMN in_orbit INTEGER NOT NULL DEFAULT 1;

ALTER TABLE parents ADD COLUMN probability REAL;

CREATE TABLE changes (
    id        INTEGER PRIMARY KEY AUTOINCREMENT,
    run_id    INTEGER NOT NULL,
    as_of_us  INTEGER NOT NULL,
    kind      TEXT NOT NULL,
    family_id INTEGER NOT NULL,
    size      INTEGER NOT NULL,
    summary   TEXT NOT NULL,
    printed   INTEGER NOT NULL,
    seen      INTEGER NOT NULL
) STRICT;

CREATE TABLE recorded_breakups (
    parent_id INTEGER,
    launch    TEXT,
    epoch_us  INTEGER NOT NULL,
    has_time  INTEGER NOT NULL,
    cause     TEXT NOT NULL,
    import_id INTEGER NOT NULL REFERENCES imports ON DELETE CASCADE
) STRICT;

CREATE TABLE space_weather (
    date_us   INTEGER NOT NULL,
    monthly   INTEGER NOT NULL,
    flux_sfu  REAL NOT NULL,
    ap        REAL,
    predicted INTEGER NOT NULL,
    import_id INTEGER NOT NULL REFERENCES imports ON DELETE CASCADE
) STRICT;

UPDATE runs SET is_default = recipe = 'v1 proper auto', previous_id = nullif(id - 1, 0);
UPDATE families SET
    name = coalesce(
        (SELECT nullif(o.name, '') FROM parents p JOIN objects o ON o.id = p.object_id
         WHERE (p.run_id, p.family_id, rank) = (families.run_id, families.family_id, 1)
             AND substr(o.designator, 1, 8) = families.launch),
        launch,
        'unknown'),
    flags = concat_ws(' ',
        iif(launch IS NULL, 'unexplained', NULL),
        (SELECT 'strays' FROM members m
         WHERE (m.run_id, m.family_id) = (families.run_id, families.family_id) AND other_launch LIMIT 1));
