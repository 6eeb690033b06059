-- Version 2 counted other files as part of a scorer, so an unchanged one may now have another digest.
-- This holds the last digest of version 2. The next run fills in the declared one, if the kept answers score the same.
CREATE TABLE scorer_alias (
	declared TEXT NOT NULL,
	stored   TEXT NOT NULL
) STRICT;
INSERT INTO scorer_alias SELECT '', tools FROM results WHERE tools != '' ORDER BY run DESC LIMIT 1;

-- A parameter's choices and condition in a study's space were text, and become lists:
--   "choices": "a\nb"     ->  ["a", "b"]
--   "when": "X=0,2 Y=1"   ->  [{"name": "X", "values": [0, 2]}, {"name": "Y", "values": [1]}]
-- char(1), which JSON text cannot hold, hides each escaped backslash while the line breaks are replaced.
UPDATE studies SET setup = json_set(setup, '$.space', json((
	SELECT json_group_array(json_patch(value, json_object(
		'choices', json('[' || replace(replace(replace(value -> 'choices', '\\', char(1)), '\n', '","'), char(1), '\\') || ']'),
		'when', json('[{"name":"' || replace(replace(value ->> 'when', '=', '","values":['), ' ', ']},{"name":"') || ']}]')
	)) ORDER BY key)
	FROM json_each(setup, '$.space')
)))
WHERE EXISTS (SELECT 1 FROM json_each(setup, '$.space') WHERE coalesce(value -> 'choices', value -> 'when') IS NOT NULL);

-- The solver and the tools are identified in another way now, so no earlier study can be shown to match today's.
-- One that had not ended is closed, and keeps its trials and steps.
UPDATE studies SET outcome = json_object('reason', 'it was unfinished when quench was upgraded') WHERE outcome = 'null';
UPDATE studies SET setup = json_remove(setup, '$.problem');

-- A result gains the name of its test's file, its conditions and its repeat: see result.Result.
-- Earlier ones recorded only the time limit, with their run. The repeat joins the key, which takes a new table.
ALTER TABLE trials ADD file       TEXT    NOT NULL DEFAULT '';
ALTER TABLE trials ADD time_limit INTEGER NOT NULL DEFAULT 0;
ALTER TABLE trials ADD machine    TEXT    NOT NULL DEFAULT '';
ALTER TABLE trials ADD jobs       INTEGER NOT NULL DEFAULT 0;
ALTER TABLE trials ADD served     REAL    NOT NULL DEFAULT 0;
ALTER TABLE trials ADD build      TEXT    NOT NULL DEFAULT '';
ALTER TABLE trials ADD repeat     INTEGER NOT NULL DEFAULT 0;

ALTER TABLE results RENAME TO earlier;
CREATE TABLE results (
	run     INTEGER NOT NULL REFERENCES runs,
	seed    INTEGER NOT NULL,
	verdict TEXT NOT NULL, reason TEXT NOT NULL, score REAL NOT NULL, time INTEGER NOT NULL, memory INTEGER NOT NULL,
	stderr  TEXT NOT NULL, worker TEXT NOT NULL, cases TEXT NOT NULL, cpu_time INTEGER NOT NULL,
	test    TEXT NOT NULL, tools TEXT NOT NULL, features TEXT NOT NULL, data TEXT NOT NULL,
	file    TEXT NOT NULL, time_limit INTEGER NOT NULL, machine TEXT NOT NULL, jobs INTEGER NOT NULL, served REAL NOT NULL, build TEXT NOT NULL,
	repeat  INTEGER NOT NULL,
	PRIMARY KEY (run, seed, repeat)
) STRICT;
INSERT INTO results SELECT *, '', (SELECT time_limit FROM runs WHERE id = run), '', 0, 0, '', 0 FROM earlier;
DROP TABLE earlier;

ALTER TABLE rivals RENAME TO earlier;
CREATE TABLE rivals (
	run     INTEGER NOT NULL REFERENCES runs,
	seed    INTEGER NOT NULL,
	verdict TEXT NOT NULL, reason TEXT NOT NULL, score REAL NOT NULL, time INTEGER NOT NULL, memory INTEGER NOT NULL,
	stderr  TEXT NOT NULL, worker TEXT NOT NULL, cases TEXT NOT NULL, cpu_time INTEGER NOT NULL,
	test    TEXT NOT NULL, tools TEXT NOT NULL, features TEXT NOT NULL, data TEXT NOT NULL,
	file    TEXT NOT NULL, time_limit INTEGER NOT NULL, machine TEXT NOT NULL, jobs INTEGER NOT NULL, served REAL NOT NULL, build TEXT NOT NULL,
	repeat  INTEGER NOT NULL,
	PRIMARY KEY (run, seed, repeat)
) STRICT;
INSERT INTO rivals SELECT *, '', (SELECT time_limit FROM runs WHERE id = run), '', 0, 0, '', 0 FROM earlier;
DROP TABLE earlier;

-- A forgotten run keeps its row, so that its number is never used again and the races against it still have their rival.
ALTER TABLE runs ADD forgotten INTEGER NOT NULL DEFAULT 0;

-- 1 if logs may be among the files that kept counts.
ALTER TABLE runs ADD has_logs INTEGER NOT NULL DEFAULT 0;
UPDATE runs SET has_logs = kept > 0;

-- The name of the table that a run's scores were imported from, if they were.
ALTER TABLE runs ADD imported TEXT NOT NULL DEFAULT '';

-- The contents of source files, each stored once however many runs have it.
CREATE TABLE blobs (
	id   INTEGER PRIMARY KEY,
	hash BLOB NOT NULL UNIQUE, -- SHA-256
	data BLOB NOT NULL         -- compressed with zlib
) STRICT;

-- The files that a run's solver was built from.
CREATE TABLE sources (
	run  INTEGER NOT NULL REFERENCES runs,
	path TEXT    NOT NULL, -- from the project's root, with slashes
	blob INTEGER NOT NULL,
	PRIMARY KEY (run, path)
) STRICT, WITHOUT ROWID;

-- 'profiled' or 'observed' for a run whose build had an instrument.
ALTER TABLE runs ADD instrument TEXT NOT NULL DEFAULT '';

-- 1 if a run's time limit was not the contest's, and how often it runs each test if that is more than once.
ALTER TABLE runs ADD own_limit INTEGER NOT NULL DEFAULT 0;
ALTER TABLE runs ADD repeats   INTEGER NOT NULL DEFAULT 0;

-- 1 if a study's race went on after it had ended without a verdict.
ALTER TABLE studies ADD raced_on INTEGER NOT NULL DEFAULT 0;
