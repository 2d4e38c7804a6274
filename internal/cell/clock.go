package cell

import (
	"cmp"
	"regexp"
	"strings"
)

// isoClock matches what follows the date in ISO 8601 and its dialects: hours, minutes, seconds, their fraction, and
// either UTC or an offset, which Go and Java follow with the zone's name.
var isoClock = regexp.MustCompile(`^[Tt ]([01]\d|2[0-4]):([0-5]\d)(?:(:[0-5]\d)([.,]\d+)?)? ?` +
	`(?:([Zz]|UTC|GMT)|([+-](?:0\d|1[0-4]))(?::?([0-5]\d))?(?: [A-Z]{3,5})?)?(\[[\w/+-]+\])?$`)

// standardClock returns a time of day in a spelling that both SQL's date functions and Scan read, and changes none
// that they read already. They need "+01:00" for "+0100", and Scan needs seconds before it.
// 24:00 is 00:00 of the next day.
func standardClock(text string) (clock string, nextDay, ok bool) {
	m := isoClock.FindStringSubmatch(text)
	if m == nil {
		return "", false, false
	}
	hour, minute, second, fraction := m[1], m[2], m[3], strings.Replace(m[4], ",", ".", 1)
	var zone string
	switch {
	case m[5] != "":
		zone = "Z"
	case m[6] != "":
		zone, second = m[6]+":"+cmp.Or(m[7], "00"), cmp.Or(second, ":00")
	case m[8] != "": // the name of a zone, without its offset
		return "", false, false
	}
	if hour == "24" {
		if strings.Trim(minute+second+fraction, ":.0") != "" {
			return "", false, false
		}
		hour, nextDay = "00", true
	}
	return strings.ToUpper(text[:1]) + hour + ":" + minute + second + fraction + zone, nextDay, true
}
