ALTER TABLE runs ADD note     TEXT NOT NULL DEFAULT '';
ALTER TABLE runs ADD seeds    TEXT NOT NULL DEFAULT '';    -- that it set out to run, as --seeds takes them
ALTER TABLE runs ADD problem  TEXT NOT NULL DEFAULT '';    -- a digest of what generates and scores
ALTER TABLE runs ADD against  INTEGER NOT NULL DEFAULT 0;  -- the run that it raced, or 0
ALTER TABLE runs ADD partial  INTEGER NOT NULL DEFAULT 0;  -- 1 until it has come to its end
ALTER TABLE runs ADD kept     INTEGER NOT NULL DEFAULT 0;  -- the size of its answers and logs

ALTER TABLE results ADD cpu_time INTEGER NOT NULL DEFAULT 0;
ALTER TABLE results ADD test     TEXT NOT NULL DEFAULT '';     -- a digest of the test
ALTER TABLE results ADD tools    TEXT NOT NULL DEFAULT '';     -- a digest of what scored the answer
ALTER TABLE results ADD features TEXT NOT NULL DEFAULT 'null'; -- JSON
ALTER TABLE results ADD data     TEXT NOT NULL DEFAULT 'null'; -- JSON

ALTER TABLE trials ADD cases    TEXT NOT NULL DEFAULT 'null'; -- JSON
ALTER TABLE trials ADD cpu_time INTEGER NOT NULL DEFAULT 0;
ALTER TABLE trials ADD test     TEXT NOT NULL DEFAULT '';
ALTER TABLE trials ADD tools    TEXT NOT NULL DEFAULT '';
ALTER TABLE trials ADD features TEXT NOT NULL DEFAULT 'null';
ALTER TABLE trials ADD data     TEXT NOT NULL DEFAULT 'null';

-- What the other build scored while a run raced it.
CREATE TABLE rivals (
	run      INTEGER NOT NULL REFERENCES runs,
	seed     INTEGER NOT NULL,
	verdict  TEXT NOT NULL,
	reason   TEXT NOT NULL,
	score    REAL NOT NULL,
	time     INTEGER NOT NULL,
	memory   INTEGER NOT NULL,
	stderr   TEXT NOT NULL,
	worker   TEXT NOT NULL,
	cases    TEXT NOT NULL,
	cpu_time INTEGER NOT NULL,
	test     TEXT NOT NULL,
	tools    TEXT NOT NULL,
	features TEXT NOT NULL,
	data     TEXT NOT NULL,
	PRIMARY KEY (run, seed)
) STRICT;
