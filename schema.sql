-- The orbkin catalogue. Times are microseconds since 1970-01-01T00:00:00Z, angles degrees, lengths km.
-- Imports, verdicts and changes are the only things here that cannot be computed again.

-- One row for each file, download, simulation or saved propagation.
CREATE TABLE imports (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    created_us  INTEGER NOT NULL,
    source      TEXT NOT NULL,
    digest      INTEGER NOT NULL,  -- of its records, by which a repeat is known
    fingerprint INTEGER,           -- of a faultless file's bytes, by which a repeat need not be read
    added       INTEGER NOT NULL,  -- element sets that were new
    known       INTEGER NOT NULL,  -- element sets that were already there
    described   INTEGER NOT NULL,  -- records without an orbit, as in a SATCAT
    repaired    INTEGER NOT NULL,
    skipped     INTEGER NOT NULL
) STRICT;

-- The best that is known of each object: its rows in descriptions, merged.
CREATE TABLE objects (
    id          INTEGER PRIMARY KEY,  -- catalogue number; simulated objects start at 1,000,000,000
    name        TEXT NOT NULL,        -- empty where unknown
    designator  TEXT,                 -- 2018-079B
    object_type TEXT,                 -- payload, rocket body or debris
    as_of_us    INTEGER NOT NULL,     -- when the name held; an older description only fills gaps
    launch_us   INTEGER,
    decay_us    INTEGER,
    rcs_m2      REAL,                 -- radar cross-section
    rcs_size    TEXT,                 -- small, medium or large
    working     INTEGER               -- 1 or 0 where a SATCAT says whether it works
) STRICT;

-- What the imports said of each object, so that removing an import takes back its words too.
CREATE TABLE descriptions (
    id          INTEGER PRIMARY KEY,
    object_id   INTEGER NOT NULL,
    name        TEXT NOT NULL,
    designator  TEXT,
    object_type TEXT,
    as_of_us    INTEGER NOT NULL,  -- when it was last said to hold
    launch_us   INTEGER,
    decay_us    INTEGER,
    rcs_m2      REAL,
    rcs_size    TEXT,
    working     INTEGER,
    import_id   INTEGER NOT NULL   -- imports.id, of the first to say it
) STRICT;
CREATE INDEX descriptions_by_object ON descriptions (object_id);

-- Ranges of descriptions that an import gave again, word for word.
CREATE TABLE repeated_descriptions (
    import_id INTEGER NOT NULL,  -- imports.id
    first_id  INTEGER NOT NULL,  -- descriptions.id
    last_id   INTEGER NOT NULL,
    PRIMARY KEY (import_id, first_id, last_id)
) STRICT, WITHOUT ROWID;

-- An object's newest set has the greatest epoch_us and, among equals, the greatest id.
CREATE TABLE element_sets (
    id               INTEGER PRIMARY KEY AUTOINCREMENT,
    object_id        INTEGER NOT NULL,  -- objects.id
    epoch_us         INTEGER NOT NULL,
    kind             TEXT NOT NULL,     -- sgp4, mean or osculating
    computed         INTEGER NOT NULL,  -- 1 for a propagated set, which is not an observation
    a_km             REAL NOT NULL,     -- Brouwer's in an sgp4 set
    e                REAL NOT NULL,
    i_deg            REAL NOT NULL,
    raan_deg         REAL NOT NULL,
    argp_deg         REAL NOT NULL,
    mean_anomaly_deg REAL NOT NULL,
    mean_motion      REAL,              -- this and the next three as published, in sgp4 sets only
    mean_motion_dot  REAL,
    mean_motion_ddot REAL,
    bstar            REAL,
    area_to_mass     REAL,              -- m²/kg
    classification   TEXT,              -- this and the next two as published in a TLE or OMM
    element_set_no   INTEGER,
    rev_at_epoch     INTEGER,
    import_id        INTEGER NOT NULL   -- imports.id
) STRICT;

-- A period is 2^40 microseconds, or 12.7 days. It leads the index so that a day's import changes only the index's end.
CREATE INDEX element_sets_by_period ON element_sets (epoch_us >> 40, object_id, epoch_us);

-- The periods in which each object has sets.
CREATE TABLE periods (
    object_id INTEGER NOT NULL,
    period    INTEGER NOT NULL,
    PRIMARY KEY (object_id, period)
) STRICT, WITHOUT ROWID;

-- The sets again, for finding by object_id. They need no sorting by period, epoch_us and id.
CREATE VIEW histories AS SELECT p.period, s.*
FROM periods p CROSS JOIN element_sets s ON s.epoch_us >> 40 = +p.period AND s.object_id = p.object_id;

-- Sets that an import brought again. They pass to it if the import that added them is removed.
CREATE TABLE repeated_sets (
    set_id    INTEGER NOT NULL,  -- element_sets.id
    import_id INTEGER NOT NULL   -- imports.id
) STRICT;

CREATE TABLE proper_elements (
    set_id               INTEGER PRIMARY KEY REFERENCES element_sets ON DELETE CASCADE,
    recipe               TEXT NOT NULL,  -- model version and settings; a row with another recipe is stale
    method               TEXT NOT NULL,  -- analytic or synthetic
    quality              TEXT NOT NULL,  -- good, or one word for why not
    a_km                 REAL NOT NULL,
    e                    REAL NOT NULL,
    i_deg                REAL NOT NULL,
    sigma_e              REAL,
    sigma_i_deg          REAL,
    node_rate_deg_day    REAL NOT NULL,
    perigee_rate_deg_day REAL NOT NULL,
    action_e             REAL,           -- the normal form's transformed actions, as e and i
    action_i_deg         REAL,
    resonance            TEXT,           -- such as 1:1, critical or 2w+O; the next five are null where others overlap it
    libration_deg        REAL,           -- half the range of the resonant angle, where it librates
    libration_centre_deg REAL,
    libration_years      REAL,
    drift_deg_day        REAL,           -- the angle's mean rate, where it circulates
    resonant_action      REAL,           -- the combination of G and H that is conserved, over sqrt(mu a)
    calendar_share       REAL,           -- of the averages over 1990 to 2050 in e, i and the rates
    reentry_us           INTEGER         -- without drag
) STRICT;

-- One row for each clustering.
CREATE TABLE runs (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    created_us INTEGER NOT NULL,
    recipe     TEXT NOT NULL,  -- method, settings and version
    inputs     TEXT NOT NULL,  -- a digest of what was clustered; a run with another is stale
    is_default     INTEGER NOT NULL DEFAULT 1,  -- 0 for a run with other settings, which the next does not go on from
    previous_id    INTEGER,  -- the run that it is compared with
    as_of_us       INTEGER,  -- the date of the sky
    reviewed_us    INTEGER,  -- that of the last run to seek every family again
    last_set_id    INTEGER NOT NULL DEFAULT 0,  -- this and the next three tell what has been added or removed since
    last_import_id INTEGER NOT NULL DEFAULT 0,
    import_count   INTEGER NOT NULL DEFAULT 0,
    revision       INTEGER NOT NULL DEFAULT 0  -- the counter `revision`
) STRICT;

CREATE TABLE families (
    run_id          INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    family_id       INTEGER NOT NULL,  -- the same from run to run
    confidence      REAL NOT NULL,     -- probability that it comes from one parent
    launch          TEXT,              -- the launch that explains it, if any does
    is_new          INTEGER NOT NULL,  -- 1 if the run before lacked it
    evidence        TEXT NOT NULL,
    breakup_us      INTEGER,           -- this and the next eight are null where the orbits give no date
    earliest_us     INTEGER,           -- 90% interval
    latest_us       INTEGER,
    height_km       REAL,
    latitude_deg    REAL,
    miss_km         REAL,              -- median miss of the common point
    ejection_m_s    REAL,              -- median
    ejection_90_m_s REAL,              -- 90th percentile
    decay_share     REAL,              -- factor on the sets' decay rates used in rewinding
    name         TEXT NOT NULL DEFAULT '',  -- of its parent or its fragments
    flags        TEXT NOT NULL DEFAULT '',  -- words between spaces
    part_of      INTEGER,  -- the larger family of the same launch
    date_quality TEXT,  -- sharp, fair or doubtful
    cloud        TEXT,  -- the fitted source, as JSON that only the same recipe reads
    PRIMARY KEY (run_id, family_id)
) STRICT, WITHOUT ROWID;

CREATE TABLE members (
    run_id       INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    object_id    INTEGER NOT NULL,
    family_id    INTEGER NOT NULL,
    probability  REAL NOT NULL,
    other_launch INTEGER NOT NULL,  -- 1 if filed under another launch than the family's
    misfiled INTEGER NOT NULL DEFAULT 0,  -- 1 if its orbit is evidence against its designator
    in_orbit INTEGER NOT NULL DEFAULT 1,  -- 0 once it has re-entered or long been missing
    PRIMARY KEY (run_id, object_id)
) STRICT, WITHOUT ROWID;

CREATE TABLE parents (
    run_id       INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    family_id    INTEGER NOT NULL,
    rank         INTEGER NOT NULL,  -- 1 is the best
    object_id    INTEGER NOT NULL,
    distance_m_s REAL NOT NULL,     -- from the family's centre in proper elements
    miss_km      REAL,              -- of the break-up point
    probability REAL,
    PRIMARY KEY (run_id, family_id, rank)
) STRICT, WITHOUT ROWID;

-- What is true of each simulated fragment. Clustering never reads it.
CREATE TABLE truth (
    object_id    INTEGER PRIMARY KEY REFERENCES objects ON DELETE CASCADE DEFERRABLE INITIALLY DEFERRED,
    parent_id    INTEGER NOT NULL,
    breakup_us   INTEGER NOT NULL,
    size_m       REAL NOT NULL,
    area_to_mass REAL NOT NULL,  -- m²/kg
    mass_kg      REAL NOT NULL,
    ejection_m_s REAL NOT NULL,
    a_km         REAL NOT NULL,  -- this and the next two osculating, at the break-up
    e            REAL NOT NULL,
    i_deg        REAL NOT NULL
) STRICT;

-- The analyst's verdicts, in the order they were made. They refer to no other table, so that they outlive
-- any run or import.
CREATE TABLE verdicts (
    id        INTEGER PRIMARY KEY,
    made_us   INTEGER NOT NULL,
    family_id INTEGER NOT NULL,
    members   TEXT NOT NULL,    -- JSON array of the objects that clustering had put in the family then;
                                -- [] if they are those of the family_id's entry before
    kind      TEXT NOT NULL,    -- status, name, note, add-note, add, remove, parent, date, merge or split
    value     TEXT NOT NULL,    -- flagged, confirmed or rejected; the text; an id; a date; or, for a merge,
                                -- JSON of the other family's id and members. Empty clears
    undone    INTEGER NOT NULL, -- 1 while it can be redone
    author    TEXT NOT NULL DEFAULT '',
    object_id INTEGER           -- of a verdict on one object, whose family_id is 0
) STRICT;

-- Numbers that only grow, so that what they name is never confused with something since removed.
CREATE TABLE counters (
    name  TEXT PRIMARY KEY,
    value INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- What each run with the default settings changed. It outlives the run.
CREATE TABLE changes (
    id        INTEGER PRIMARY KEY AUTOINCREMENT,
    run_id    INTEGER NOT NULL,
    as_of_us  INTEGER NOT NULL,  -- the date of the sky
    kind      TEXT NOT NULL,     -- breakup, jump, found, split, growth, revised, merged or dissolved
    family_id INTEGER NOT NULL,  -- this and the size are 0 for a jump
    size      INTEGER NOT NULL,
    summary   TEXT NOT NULL,
    printed   INTEGER NOT NULL,  -- 1 once `changes --unseen` has printed it
    seen      INTEGER NOT NULL,  -- 1 once the terminal UI has shown it
    object_id INTEGER,           -- that jumped
    before_us INTEGER,           -- this and the next as in jumps
    after_us  INTEGER
) STRICT;

-- The steps in objects' histories. Whether one is a manoeuvre is decided on reading, by what is known of the object then.
CREATE TABLE jumps (
    object_id   INTEGER NOT NULL,
    before_us   INTEGER NOT NULL,  -- the epochs of the sets on either side
    after_us    INTEGER NOT NULL,
    epoch_us    INTEGER,           -- this and the next are null where the two orbits give no crossing
    margin_days REAL,
    delta_a_km  REAL NOT NULL,
    delta_i_deg REAL NOT NULL,
    delta_v_m_s REAL NOT NULL,
    sigmas      REAL NOT NULL,
    quiet_days  REAL NOT NULL,     -- for which the object had been seen to coast
    orbits_meet INTEGER NOT NULL,  -- 0 if no one impulse leads from the old orbit to the new
    on_station  INTEGER NOT NULL,  -- 1 if the new ground track repeats daily
    PRIMARY KEY (object_id, after_us)
) STRICT, WITHOUT ROWID;

-- What the search for jumps has learnt of each object, so that it need read only new sets.
CREATE TABLE courses (
    object_id INTEGER PRIMARY KEY,
    state     BLOB NOT NULL  -- numbers that only the same version reads
) STRICT;

-- How far that search has got. Without a row of today's version, it starts over.
CREATE TABLE jump_search (
    version     INTEGER NOT NULL,
    last_set_id INTEGER NOT NULL
) STRICT;

-- Break-ups on record, with which families are compared. Clustering never reads them.
CREATE TABLE recorded_breakups (
    parent_id INTEGER,
    launch    TEXT,
    epoch_us  INTEGER NOT NULL,
    has_time  INTEGER NOT NULL,  -- 0 if only the day is known
    cause     TEXT NOT NULL,
    import_id INTEGER NOT NULL REFERENCES imports ON DELETE CASCADE
) STRICT;

-- The Sun's and the Earth's activity. An import has only the rows that changed what was in force.
CREATE TABLE space_weather (
    date_us   INTEGER NOT NULL,
    monthly   INTEGER NOT NULL,  -- 1 if the row is of a month, not a day
    flux_sfu  REAL NOT NULL,     -- at 10.7 cm, as observed
    ap        REAL,
    predicted INTEGER NOT NULL,
    import_id INTEGER NOT NULL REFERENCES imports ON DELETE CASCADE
) STRICT;
