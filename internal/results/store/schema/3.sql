
-- The name of the test's file, if it is one of inputs.
ALTER TABLE results ADD file TEXT NOT NULL DEFAULT '';
ALTER TABLE rivals  ADD file TEXT NOT NULL DEFAULT '';
ALTER TABLE trials  ADD file TEXT NOT NULL DEFAULT '';

-- Version 2 counted other files as part of a scorer, so an unchanged one may now have another digest.
-- This holds the last digest of version 2. The next run fills in the declared one, if the kept answers score the same.
CREATE TABLE scorer_alias (
	declared TEXT NOT NULL,
	stored   TEXT NOT NULL
) STRICT;
INSERT INTO scorer_alias SELECT '', tools FROM results WHERE tools != '' ORDER BY run DESC LIMIT 1;
