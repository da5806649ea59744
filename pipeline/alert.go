package pipeline

// Alert tells the user, even of a quiet run, that one of their rules has fired.
func (m *Monitor) Alert(rule, message string) {
	if lines, isJSON := m.display.(jsonLines); isJSON {
		lines.log.Warn(message, "alert", rule)
	} else {
		m.display.note("alert: " + rule + ": " + message)
	}
}
