-- Format 2 to format 3.
ALTER TABLE proper_elements ADD COLUMN resonance TEXT;
ALTER TABLE proper_elements ADD COLUMN libration_deg REAL;
ALTER TABLE proper_elements ADD COLUMN libration_centre_deg REAL;
ALTER TABLE proper_elements ADD COLUMN libration_years REAL;
ALTER TABLE proper_elements ADD COLUMN drift_deg_day REAL;
ALTER TABLE proper_elements ADD COLUMN resonant_action REAL;
ALTER TABLE proper_elements ADD COLUMN calendar_share REAL;
ALTER TABLE proper_elements ADD COLUMN reentry_us INTEGER;
ALTER TABLE verdicts ADD COLUMN author TEXT NOT NULL DEFAULT '';
ALTER TABLE verdicts ADD COLUMN object_id INTEGER;
ALTER TABLE objects ADD COLUMN working INTEGER;
ALTER TABLE changes ADD COLUMN object_id INTEGER;
ALTER TABLE changes ADD COLUMN before_us INTEGER;
ALTER TABLE changes ADD COLUMN after_us INTEGER;

ALTER TABLE descriptions RENAME TO old_descriptions;
CREATE TABLE descriptions (
    id          INTEGER PRIMARY KEY,
    object_id   INTEGER NOT NULL,
    name        TEXT NOT NULL,
    designator  TEXT,
    object_type TEXT,
    as_of_us    INTEGER NOT NULL,
    launch_us   INTEGER,
    decay_us    INTEGER,
    rcs_m2      REAL,
    rcs_size    TEXT,
    working     INTEGER,
    import_id   INTEGER NOT NULL
) STRICT;
INSERT INTO descriptions
SELECT rowid, object_id, name, designator, object_type, as_of_us, launch_us, decay_us, rcs_m2, rcs_size, NULL, import_id
FROM old_descriptions;
DROP TABLE old_descriptions;
CREATE INDEX descriptions_by_object ON descriptions (object_id);
CREATE TABLE repeated_descriptions (
    import_id INTEGER NOT NULL,
    first_id  INTEGER NOT NULL,
    last_id   INTEGER NOT NULL,
    PRIMARY KEY (import_id, first_id, last_id)
) STRICT, WITHOUT ROWID;

CREATE INDEX element_sets_by_period ON element_sets (epoch_us >> 40, object_id, epoch_us);
CREATE TABLE periods (
    object_id INTEGER NOT NULL,
    period    INTEGER NOT NULL,
    PRIMARY KEY (object_id, period)
) STRICT, WITHOUT ROWID;
CREATE VIEW histories AS SELECT p.period, s.*
FROM periods p CROSS JOIN element_sets s ON s.epoch_us >> 40 = +p.period AND s.object_id = p.object_id;
INSERT INTO periods SELECT DISTINCT object_id, epoch_us >> 40 FROM element_sets;
DROP INDEX element_sets_by_object;

CREATE TABLE jumps (
    object_id   INTEGER NOT NULL,
    before_us   INTEGER NOT NULL,
    after_us    INTEGER NOT NULL,
    epoch_us    INTEGER,
    margin_days REAL,
    delta_a_km  REAL NOT NULL,
    delta_i_deg REAL NOT NULL,
    delta_v_m_s REAL NOT NULL,
    sigmas      REAL NOT NULL,
    quiet_days  REAL NOT NULL,
    orbits_meet INTEGER NOT NULL,
    on_station  INTEGER NOT NULL,
    PRIMARY KEY (object_id, after_us)
) STRICT, WITHOUT ROWID;
CREATE TABLE courses (
    object_id INTEGER PRIMARY KEY,
    state     BLOB NOT NULL
) STRICT;
CREATE TABLE jump_search (
    version     INTEGER NOT NULL,
    last_set_id INTEGER NOT NULL
) STRICT;
