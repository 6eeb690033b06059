-- Times are nanoseconds, dates are nanoseconds since 1970, and memory is bytes.

CREATE TABLE runs (
	id         INTEGER PRIMARY KEY,
	name       TEXT NOT NULL,
	created    INTEGER NOT NULL,
	git_commit TEXT NOT NULL,
	program    TEXT NOT NULL,
	constants  TEXT NOT NULL, -- JSON
	time_limit INTEGER NOT NULL
) STRICT;

CREATE TABLE results (
	run     INTEGER NOT NULL REFERENCES runs,
	seed    INTEGER NOT NULL,
	verdict TEXT NOT NULL,
	reason  TEXT NOT NULL,
	score   REAL NOT NULL,
	time    INTEGER NOT NULL,
	memory  INTEGER NOT NULL,
	stderr  TEXT NOT NULL,
	worker  TEXT NOT NULL,
	cases   TEXT NOT NULL, -- JSON
	PRIMARY KEY (run, seed)
) STRICT;

CREATE TABLE studies (
	id          INTEGER PRIMARY KEY,
	created     INTEGER NOT NULL,
	git_commit  TEXT NOT NULL,
	setup       TEXT NOT NULL, -- JSON
	seed        INTEGER NOT NULL,
	budget_runs INTEGER NOT NULL,
	budget_time INTEGER NOT NULL,
	spent_runs  INTEGER NOT NULL,
	spent_time  INTEGER NOT NULL,
	challenger  TEXT NOT NULL, -- JSON; null until the race starts
	outcome     TEXT NOT NULL  -- JSON; null until the study ends
) STRICT;

CREATE TABLE trials (
	study     INTEGER NOT NULL REFERENCES studies,
	number    INTEGER NOT NULL,
	role      TEXT NOT NULL,
	constants TEXT NOT NULL, -- JSON
	seed      INTEGER NOT NULL,
	verdict   TEXT NOT NULL,
	reason    TEXT NOT NULL,
	score     REAL NOT NULL,
	time      INTEGER NOT NULL,
	memory    INTEGER NOT NULL,
	stderr    TEXT NOT NULL,
	worker    TEXT NOT NULL,
	PRIMARY KEY (study, number)
) STRICT;

CREATE TABLE steps (
	study INTEGER NOT NULL REFERENCES studies,
	runs  INTEGER NOT NULL,
	step  TEXT NOT NULL, -- JSON
	PRIMARY KEY (study, runs)
) STRICT;
