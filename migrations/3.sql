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
