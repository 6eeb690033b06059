package store

import (
	"database/sql"
	"embed"
	"fmt"
)

// schema holds N.sql, which takes a database from version N-1 to version N.
// One that has been released never changes: a change is the next file.
//
//go:embed schema
var schema embed.FS

func migrations() []string {
	var scripts []string
	for version := 1; ; version++ {
		script, err := schema.ReadFile(fmt.Sprintf("schema/%d.sql", version))
		if err != nil {
			return scripts
		}
		scripts = append(scripts, string(script))
	}
}

// migrate runs the scripts that the database has not yet had. They and its new version are
// one transaction, so however the process ends, the database is as it was or up to date.
func (s *Store) migrate(scripts []string) error {
	var version int
	if err := s.db.QueryRow("PRAGMA user_version").Scan(&version); err != nil || version == len(scripts) {
		return err
	}
	if version < 0 || version > len(scripts) {
		return fmt.Errorf("its schema is version %d, and this quench reads up to version %d; upgrade quench", version, len(scripts))
	}
	return s.transact(func(tx *sql.Tx) error {
		for i := version; i < len(scripts); i++ {
			if _, err := tx.Exec(scripts[i]); err != nil {
				return fmt.Errorf("it stays as it was, since it cannot be brought to version %d: %w", i+1, err)
			}
		}
		_, err := tx.Exec(fmt.Sprintf("PRAGMA user_version = %d", len(scripts)))
		return err
	})
}
