package textread

import "github.com/buger/jsonparser"

// eachPlainMember is validObject and jsonparser.ObjectEach in one pass, for the usual line: an object whose values are
// numbers, or strings without escapes. It reports false for any other, perhaps after visiting some members.
func eachPlainMember(line []byte, visit func(key, value []byte, kind jsonparser.ValueType, _ int) error) bool {
	s := plainScanner{line: line}
	if !s.token('{') {
		return false
	}
	for more := true; more; more = s.token(',') {
		if !s.token('"') {
			return false
		}
		key, ok := s.restOfString()
		if !ok || !s.token(':') {
			return false
		}
		var value []byte
		kind := jsonparser.Number
		if s.token('"') {
			kind = jsonparser.String
			value, ok = s.restOfString()
		} else {
			value, ok = s.number()
		}
		if !ok || visit(key, value, kind, 0) != nil {
			return false
		}
	}
	return s.token('}') && s.at == len(line)
}

type plainScanner struct {
	line []byte
	at   int
}

// take passes over the next byte if it is c.
func (s *plainScanner) take(c byte) bool {
	if s.at < len(s.line) && s.line[s.at] == c {
		s.at++
		return true
	}
	return false
}

// token is take after any spaces.
func (s *plainScanner) token(c byte) bool {
	for s.at < len(s.line) && s.line[s.at] == ' ' {
		s.at++
	}
	return s.take(c)
}

func (s *plainScanner) restOfString() (text []byte, ok bool) {
	rest := s.line[s.at:]
	for i, c := range rest {
		if c == '"' || c == '\\' || c < ' ' {
			s.at += i + 1
			return rest[:i], c == '"'
		}
	}
	return nil, false
}

func (s *plainScanner) digits() bool {
	line, start, at := s.line, s.at, s.at
	for at < len(line) && line[at]-'0' <= 9 {
		at++
	}
	s.at = at
	return at > start
}

func (s *plainScanner) number() (text []byte, ok bool) {
	start := s.at
	s.take('-')
	ok = (s.take('0') || s.digits()) && (!s.take('.') || s.digits())
	if s.take('e') || s.take('E') {
		_ = s.take('+') || s.take('-')
		ok = s.digits() && ok
	}
	return s.line[start:s.at], ok
}
