package dataset

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"
)

// SparseID is a key like those of distributed ID generators: 63 bits wide, and in no order.
func SparseID(row int64) any { return int64(rand.NewPCG(uint64(row), 7).Uint64() >> 1) }

// Email is a key of text, in no order, whose length varies.
func Email(row int64) any {
	names := [...]string{"ana", "bo", "chidi", "dmitri", "eun-ji", "fatima", "gustavo"}
	domains := [...]string{"example.org", "mail.example.com", "example.net"}
	return fmt.Sprintf("%s.%d@%s", names[row%int64(len(names))], row, domains[row%int64(len(domains))])
}

var (
	plans    = []choice{{"free", 0.75}, {"team", 0.2}, {"enterprise", 0.05}}
	channels = []choice{{"chat", 0.6}, {"mail", 0.3}, {"call", 0.1}}
	topics   = []string{"launch", "budget", "hiring", "outage", "review", "travel", "lunch", "contract"}
)

// Messages returns the members of a service and the messages between them, as an application would store them:
// 80,000 and 1 million at scale 1. They have Unix milliseconds, ISO dates, floats and JSON, and the given kind of key.
// The schema has no key, no foreign key and no index, and no column is named as the end of an edge.
func Messages(scale float64, key func(row int64) any) Graph {
	const (
		perMember = 12.5
		team      = 24  // members with neighbouring numbers
		inTeam    = 0.5 // the share of messages that stay in a team
		countries = 60
		year      = 365 * 24 * time.Hour
	)
	n := int64(scaled(80_000, scale))
	start := time.Date(2023, time.January, 1, 0, 0, 0, 0, time.UTC)
	moment := func(r *rand.Rand) time.Time { return start.Add(time.Duration(r.Int64N(int64(2 * year)))) }
	topic := func(r *rand.Rand) string { return topics[r.IntN(len(topics))] }
	_, textKeys := key(0).(string)
	keyColumn := func(name string) Column { return Column{Name: name, Text: textKeys} }

	members := Table{Name: "Member", Count: int(n), key: key, Columns: []Column{
		keyColumn("id"), {Name: "handle", Text: true}, {Name: "country", Text: true}, {Name: "joined_on", Text: true},
		{Name: "karma", Real: true}, {Name: "profile", Text: true},
	}}
	members.fill = func(r *rand.Rand, row []any) {
		number := row[0].(int64)
		row[1] = fmt.Sprintf("member-%d", number)
		row[2] = fmt.Sprintf("C%02d", r.IntN(countries))
		row[3] = moment(r).Format(time.DateOnly)
		row[4] = r.NormFloat64()
		row[5] = fmt.Sprintf(`{"plan":%q,"seats":%d,"likes":[%q]}`, pick(r, plans), 1+r.IntN(50), topic(r))
	}
	messages := Table{Name: "Message", Count: int(perMember * float64(n)), key: SparseID, Columns: []Column{
		{Name: "id"}, keyColumn("sender"), keyColumn("recipient"), {Name: "channel", Text: true}, {Name: "sent_ms"},
		{Name: "due_on", Text: true}, {Name: "score", Real: true}, {Name: "fee", Real: true},
		{Name: "subject", Text: true},
	}}
	messages.fill = func(r *rand.Rand, row []any) {
		// Multiplying by a prime spreads the hubs over the teams.
		sender := int64(math.Pow(r.Float64(), skew)*float64(n)) * 1_000_003 % n
		recipient := r.Int64N(n)
		if r.Float64() < inTeam {
			recipient = min(n-1, sender-sender%team+r.Int64N(team))
		}
		sent := moment(r)
		row[1], row[2] = key(sender), key(recipient)
		row[3] = pick(r, channels)
		row[4] = sent.UnixMilli()
		row[5] = sent.AddDate(0, 0, r.IntN(30)).Format(time.DateOnly)
		row[6] = r.Float64()
		row[7] = float64(r.IntN(5000)) / 100
		row[8] = fmt.Sprintf("%s and %s, part %d", topic(r), topic(r), r.IntN(10_000))
	}
	return Graph{Vertices: members, Edges: messages, Undeclared: true, SQLiteIndexes: []string{
		"CREATE UNIQUE INDEX members ON Member (id)",
		"CREATE INDEX sent ON Message (sender, recipient)",
		"CREATE INDEX sent_in_order ON Message (sender, sent_ms)",
		"CREATE INDEX received ON Message (recipient, sender)",
	}}
}
