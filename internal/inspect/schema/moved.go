package schema

// SQL is [CreateTables].
func SQL(database string, outputs []Output) ([]byte, error) {
	return CreateTables(Database(database), outputs)
}
